import { type Alert, isOutage } from "../../domain/alert.ts";
import { entry } from "../../domain/maps.ts";
import type { StationService } from "../totals.ts";
import type { DayAlerts } from "./day-alerts.ts";

type Sums = { -readonly [Field in keyof StationService]: StationService[Field] };

const noSums = (station: string): Sums => ({ station, observedMs: 0, minutes: {}, outages: {} });

/** Each station's observed time and ended outages over all days, kept up to date so that no day has to be loaded. */
export class ServiceSums {
  readonly #stations: Map<string, Sums>;

  constructor(saved: readonly StationService[] = []) {
    this.#stations = new Map(saved.map((sums) => [sums.station, { ...sums }]));
  }

  save(): StationService[] {
    return [...this.#stations.values()];
  }

  /** A sign of -1 subtracts a day that was added before. */
  add(day: DayAlerts, sign: 1 | -1): void {
    for (const [place, { station }] of day.carries.entries()) {
      entry(this.#stations, station, noSums).observedMs += sign * (day.observedMs[place] ?? 0);
    }
    for (const outage of day.endedOutages) addOutage(entry(this.#stations, outage.station, noSums), outage, sign);
  }

  /** The sums plus the outages that are open on the last day. In order of id, without stations that have no reading. */
  upTo(last: DayAlerts): StationService[] {
    const open = new Map(last.open.filter(isOutage).map((outage) => [outage.station, outage]));
    return last.carries.flatMap(({ station, reading }) => {
      const sums = structuredClone(this.#stations.get(station) ?? noSums(station));
      const outage = open.get(station);
      if (outage) addOutage(sums, outage, 1);
      return reading ? [sums] : [];
    });
  }
}

function addOutage(sums: Sums, { kind, minutes }: Alert, sign: number): void {
  sums.minutes[kind] = (sums.minutes[kind] ?? 0) + sign * (minutes ?? 0);
  sums.outages[kind] = (sums.outages[kind] ?? 0) + sign;
}
