import { entry } from "../../common/maps.ts";
import type { Alert } from "../../domain/alert.ts";
import type { StationService } from "../totals.ts";
import type { DayAlerts } from "./day-alerts.ts";

type Sums = { -readonly [Field in keyof StationService]: StationService[Field] };

const noSums = (station: string): Sums => ({ station, observedMs: 0, outageMs: {}, outages: {} });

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
    for (const outage of day.endedOutages) {
      addOutage(entry(this.#stations, outage.station, noSums), outage, outage.endMs ?? outage.startMs, sign);
    }
  }

  /** The sums plus the outages that are open on the last day. In order of id, without stations that have no reading. */
  upTo(last: DayAlerts): StationService[] {
    return last.carries.flatMap(({ station, reading, outage }) => {
      const sums = structuredClone(this.#stations.get(station) ?? noSums(station));
      if (outage) addOutage(sums, outage, outage.seenMs, 1);
      return reading ? [sums] : [];
    });
  }
}

function addOutage(sums: Sums, { kind, startMs }: Pick<Alert, "kind" | "startMs">, toMs: number, sign: number): void {
  sums.outageMs[kind] = (sums.outageMs[kind] ?? 0) + sign * (toMs - startMs);
  sums.outages[kind] = (sums.outages[kind] ?? 0) + sign;
}
