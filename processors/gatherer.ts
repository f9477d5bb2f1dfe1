import type { Analysis, Condition, Dimension, End, Gathering } from "../analyses/analysis.ts";
import type { LocalTime } from "../domain/calendar.ts";
import type { Pane } from "../domain/pane.ts";
import { Tally } from "../domain/tally.ts";
import type { Trip } from "../domain/trip.ts";

interface Counter {
  readonly name: string;
  /** Where its condition and its key stand among the values. */
  readonly condition: number;
  readonly picks: Int32Array;
  tally: Tally;
}

const always: Condition = () => true;
const isPerEnd = ({ key }: Gathering) => key.some((dimension) => dimension.perEnd);

/** Adds trips to the analyses' tallies. A condition or dimension that several share is worked out once. */
export class Gatherer {
  readonly #conditions: readonly Condition[];
  readonly #ofTrip: readonly Dimension["of"][];
  readonly #ofEnd: readonly Dimension["of"][];
  /** The present trip's conditions, then its dimensions, then those of its present end. */
  readonly #values: Int32Array;
  readonly #tripCounters: readonly Counter[];
  readonly #endCounters: readonly Counter[];
  readonly #end: { -readonly [Field in keyof End]: End[Field] } = { station: 0, arrives: false };

  constructor(analyses: readonly Analysis[]) {
    const gatherings = analyses.flatMap((analysis) => analysis.gatherings);
    const dimensions = [...new Set(gatherings.flatMap(({ key }) => key))];
    this.#conditions = [...new Set(gatherings.map(({ where = always }) => where))];
    this.#ofTrip = dimensions.filter(({ perEnd }) => !perEnd).map(({ of }) => of);
    this.#ofEnd = dimensions.filter(({ perEnd }) => perEnd).map(({ of }) => of);

    const layout: unknown[] = [...this.#conditions, ...this.#ofTrip, ...this.#ofEnd];
    const counter = ({ name, where = always, key }: Gathering): Counter => ({
      name,
      condition: layout.indexOf(where),
      picks: Int32Array.from(key, ({ of }) => layout.indexOf(of)),
      tally: new Tally(key.length),
    });
    this.#values = new Int32Array(layout.length);
    this.#tripCounters = gatherings.filter((gathering) => !isPerEnd(gathering)).map(counter);
    this.#endCounters = gatherings.filter(isPerEnd).map(counter);
  }

  add(trip: Trip, start: LocalTime): void {
    const values = this.#values;
    let next = 0;
    for (const holds of this.#conditions) values[next++] = holds(trip, start) ? 1 : 0;
    for (const of of this.#ofTrip) values[next++] = of(trip, start, this.#end);
    this.#count(this.#tripCounters, trip);
    if (trip.origin !== null) this.#addEnd(trip, start, trip.origin, false);
    if (trip.destination !== null) this.#addEnd(trip, start, trip.destination, true);
  }

  /** Hands over what was gathered, and starts afresh. */
  close(): Pane[] {
    const panes: Pane[] = [];
    for (const counter of [...this.#tripCounters, ...this.#endCounters]) {
      if (counter.tally.size === 0) continue;
      panes.push({ kind: "tally", name: counter.name, tally: counter.tally });
      counter.tally = new Tally(counter.picks.length);
    }
    return panes;
  }

  #addEnd(trip: Trip, start: LocalTime, station: number, arrives: boolean): void {
    this.#end.station = station;
    this.#end.arrives = arrives;
    let next = this.#values.length - this.#ofEnd.length;
    for (const of of this.#ofEnd) this.#values[next++] = of(trip, start, this.#end);
    this.#count(this.#endCounters, trip);
  }

  #count(counters: readonly Counter[], trip: Trip): void {
    const values = this.#values;
    for (const { condition, picks, tally } of counters) {
      if (values[condition] === 1) tally.add(values, picks, 1, trip.durationS);
    }
  }
}
