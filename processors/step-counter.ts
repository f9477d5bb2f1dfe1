import { entry } from "../common/collections.ts";
import { Texts } from "../common/text-column.ts";
import { type Calendar, type Day, HOUR_MS, MINUTE_MS } from "../domain/calendar.ts";
import { ARRIVAL, type Facts } from "../domain/facts.ts";
import type { StepsPane } from "../domain/pane.ts";
import { type ChosenWindow, refuseFinerWindows } from "../domain/window.ts";
import type { Area } from "./block.ts";

/** The rows of the steps whose windows start on the same days. Each list is laid out as `StepsPane.rows`. */
interface Rows {
  readonly firstDay: Day;
  readonly lastDay: Day;
  readonly withoutUser: number[];
  readonly withUser: number[];
  readonly codes: Texts;
}

interface Step {
  readonly rows: Rows;
  /** Where each station's row begins in `withoutUser`. */
  readonly rowOf: Map<number, number>;
}

/** So many trips in a row, in several hours, do not all start on the hour by chance. */
const HOURLY_EVIDENCE = { trips: 500, hours: 3 };

const commonDivisor = (a: number, b: number): number => (b === 0 ? a : commonDivisor(b, a % b));

/**
 * Counts the chosen windows of one partition. A window is a sum of steps, so each movement is counted once, in the
 * longest step that fits all the windows. Each tick hands over all of it, so that no step is missing before a watermark.
 */
export class StepCounter {
  readonly #stepMinutes: number;
  /** How long before a step the earliest window that holds it can start. */
  readonly #reachMs: number;
  readonly #steps = new Map<number, Step>();
  readonly #rows = new Map<string, Rows>();
  readonly #onTheHour = { trips: 0, hours: new Set<number>() };

  constructor(
    private readonly windows: readonly ChosenWindow[],
    private readonly calendar: Calendar,
    private readonly area: Area,
  ) {
    const stepMs = windows.map((window) => window.stepMs).reduce(commonDivisor);
    this.#stepMinutes = stepMs / MINUTE_MS;
    this.#reachMs = Math.max(...windows.map(({ sizeMs }) => sizeMs)) - stepMs;
  }

  /** As `StationWindows.add`. */
  add(facts: Facts, row: number, movements: 0 | 1): void {
    const timeMs = facts.timeMs[row]!;
    const arrives = facts.kind[row] === ARRIVAL;
    if (!arrives) this.#checkStart(timeMs);
    const station = facts.stationAt(row);
    if (station === null || (this.area !== null && !this.area.has(station))) return;
    const minute = (Math.floor(timeMs / (this.#stepMinutes * MINUTE_MS)) * this.#stepMinutes) | 0;
    const { rows, rowOf } = this.#steps.get(minute) ?? this.#open(minute);
    if (!arrives && !facts.user.isNull(row)) {
      rows.withUser.push(minute, station, movements, 0);
      rows.codes.pushFrom(facts.user, row);
      return;
    }
    let at = rowOf.get(station);
    if (at === undefined) {
      at = rows.withoutUser.length;
      rows.withoutUser.push(minute, station, 0, 0);
      rowOf.set(station, at);
    }
    rows.withoutUser[at + (arrives ? 3 : 2)]! += movements;
  }

  close(): StepsPane[] {
    const panes: StepsPane[] = [];
    for (const { firstDay, lastDay, withoutUser, withUser, codes } of this.#rows.values()) {
      for (let day = firstDay; day <= lastDay; day++) {
        panes.push({ kind: "steps", day, rows: new Int32Array(withoutUser), codes: new Texts(0, 0) });
        panes.push({ kind: "steps", day, rows: new Int32Array(withUser), codes });
      }
    }
    this.#steps.clear();
    this.#rows.clear();
    // They are sorted, so that the fold can finish one month before it loads the next.
    return panes.filter(({ rows }) => rows.length > 0).sort((a, b) => a.day - b.day);
  }

  #open(minute: number): Step {
    const firstDay = this.calendar.at(minute * MINUTE_MS - this.#reachMs).day;
    const lastDay = this.calendar.at(minute * MINUTE_MS).day;
    const rows = entry(this.#rows, `${firstDay}/${lastDay}`, () => {
      return { firstDay, lastDay, withoutUser: [], withUser: [], codes: new Texts() };
    });
    return entry(this.#steps, minute, () => ({ rows, rowOf: new Map() }));
  }

  /**
   * A source refuses EMT's hourly layout by itself. The same trips can also come in another layout, from another
   * producer or from an earlier release's replay, and then only their times show it.
   */
  #checkStart(startMs: number): void {
    const seen = this.#onTheHour;
    if (Number.isInteger(startMs / HOUR_MS)) {
      if (seen.hours.size < HOURLY_EVIDENCE.hours) seen.hours.add(startMs);
      if (++seen.trips < HOURLY_EVIDENCE.trips || seen.hours.size < HOURLY_EVIDENCE.hours) return;
      const names = this.windows.map(({ name }) => name);
      refuseFinerWindows(names, "this input");
    }
    if (seen.trips > 0) seen.hours.clear();
    seen.trips = 0;
  }
}
