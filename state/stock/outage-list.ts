import { sum } from "../../common/collections.ts";
import { type Alert, isOutage, OUTAGE_KINDS } from "../../domain/alert.ts";
import type { StationService } from "../totals.ts";
import type { DayAlerts } from "./day-alerts.ts";

/** How many outages are held at once, at 32 bytes each. A longer history is read once for each group of stations. */
const MOST_HELD = 500_000;
const FIELDS = 4;

/**
 * Lists every outage, by station and then start. Outages are stored by day, so this must read and regroup the whole
 * history. It yields after each day that it reads, often an empty list, so that the caller can let other work run.
 */
export function* listOutages(
  stations: readonly StationService[],
  days: () => Iterable<DayAlerts>,
  mostHeld = MOST_HELD,
): Generator<Alert[]> {
  for (const group of groupsOf(stations, mostHeld)) {
    const packed = new Map(group.map((own) => [own.station, new PackedOutages(countOf(own))]));
    let last: DayAlerts | undefined;
    const hold = (outage: Alert) => packed.get(outage.station)?.push(outage);
    for (last of days()) {
      last.endedOutages.forEach(hold);
      yield [];
    }
    last?.open.filter(isOutage).forEach(hold);
    for (const [station, outages] of packed) yield outages.unpack(station).sort((a, b) => a.startMs - b.startMs);
  }
}

function* groupsOf(stations: readonly StationService[], mostHeld: number): Generator<StationService[]> {
  let group: StationService[] = [];
  let held = 0;
  for (const station of stations) {
    group.push(station);
    held += countOf(station);
    if (held < mostHeld) continue;
    yield group;
    [group, held] = [[], 0];
  }
  if (group.length > 0) yield group;
}

const countOf = ({ outages }: StationService) => sum(Object.values(outages), (count) => count);

/** One station's outages, kept outside the JavaScript heap, because V8 allows more garbage the more the heap holds. */
class PackedOutages {
  #numbers: Float64Array;
  #count = 0;

  /** More outages may come than expected, because the history keeps growing while it is read. */
  constructor(expected: number) {
    this.#numbers = new Float64Array(FIELDS * expected);
  }

  push({ kind, startMs, endMs, minutes }: Alert): void {
    const at = FIELDS * this.#count++;
    if (at === this.#numbers.length) {
      const larger = new Float64Array(2 * at + FIELDS);
      larger.set(this.#numbers);
      this.#numbers = larger;
    }
    this.#numbers.set([(OUTAGE_KINDS as readonly string[]).indexOf(kind), startMs, endMs ?? NaN, minutes ?? 0], at);
  }

  unpack(station: string): Alert[] {
    return Array.from({ length: this.#count }, (_, row): Alert => {
      const [kind = 0, startMs = 0, end = NaN, minutes = 0] = this.#numbers.subarray(row * FIELDS, (row + 1) * FIELDS);
      const endMs = Number.isNaN(end) ? null : end;
      const state = endMs === null ? "open" : "cleared";
      return {
        station,
        kind: OUTAGE_KINDS[kind] ?? "closed",
        startMs,
        endMs,
        state,
        peak: null,
        firstPeak: null,
        minutes,
      };
    });
  }
}
