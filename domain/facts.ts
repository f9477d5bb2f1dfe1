import { sum } from "../common/collections.ts";
import { Texts } from "../common/text-column.ts";
import { type Fact, type Movement, timeOfFact } from "./event.ts";
import { PackedTrip } from "./row.ts";
import { arrivalMs, fieldsHolding, type Trip } from "./trip.ts";

/** The values of the column `kind`. The first two are also the numbers of Avro's `Direction`. */
export const DEPARTURE = 0;
export const ARRIVAL = 1;
export type Direction = typeof DEPARTURE | typeof ARRIVAL;
const READING = 2;
const OPENING = 3;
const OTHER = 4;
/** Stands for a missing station in the columns `origin` and `destination`, and in the keys of stored tallies. */
export const NO_STATION = -1;

const WHOLE_COLUMNS = ["kind", "object", ...fieldsHolding("whole", "station", "code")] as const;
const TIME_COLUMNS = ["timeMs", ...fieldsHolding("time")] as const;
const COLUMNS = [...WHOLE_COLUMNS, ...TIME_COLUMNS];

type ObjectFact = Exclude<Fact, Movement>;

const isMovement = (fact: Fact): fact is Movement => fact.kind === "departure" || fact.kind === "arrival";

/**
 * A batch of facts in order, one per row, stored in columns. Facts always travel in this form from the readers to a
 * processor or a topic. Nearly all facts are movements, which need no object. The other facts are kept in `objects`.
 *
 * The code that creates a batch adds its rows. Nobody may change a batch after it has been passed on. A column may be
 * longer than `length`. This class treats a station's number only as a key, so the number may also be an index into a
 * dictionary of ids.
 */
export class Facts implements Iterable<Fact> {
  length = 0;
  kind!: Int32Array;
  /** When the fact happens. It is NaN for a fact that has no time, such as a rejected row. */
  timeMs!: Float64Array;
  /** The columns from here to `user` hold the fields of the trip. They are valid only in the rows of movements. */
  startMs!: Float64Array;
  durationS!: Int32Array;
  origin!: Int32Array;
  destination!: Int32Array;
  userType!: Int32Array;
  ageRange!: Int32Array;
  /** The user code. It is null in every row that is not a departure. */
  readonly user: Texts;
  /** In a row that is not a movement, the fact's index in `objects`. */
  object!: Int32Array;
  readonly objects: ObjectFact[] = [];

  /** `rows` is the initial capacity. The columns grow as needed. */
  constructor(rows = 8, user = new Texts(rows, 5 * rows)) {
    // One allocation is much faster than one for each column.
    const memory = new ArrayBuffer(rows * (8 * TIME_COLUMNS.length + 4 * WHOLE_COLUMNS.length));
    let at = 0;
    for (const name of TIME_COLUMNS) {
      this[name] = new Float64Array(memory, at, rows);
      at += 8 * rows;
    }
    for (const name of WHOLE_COLUMNS) {
      this[name] = new Int32Array(memory, at, rows);
      at += 4 * rows;
    }
    this.user = user;
  }

  static of(facts: readonly Fact[]): Facts {
    const columns = new Facts(facts.length);
    for (const fact of facts) columns.push(fact);
    return columns;
  }

  static joined(parts: readonly Facts[]): Facts {
    if (parts.length === 1 && parts[0]) return parts[0];
    const rows = sum(parts, ({ length }) => length);
    const words = sum(parts, ({ user }) => user.starts[user.length]!);
    const whole = new Facts(rows, new Texts(rows, words));
    for (const part of parts) {
      const first = whole.length;
      for (const name of COLUMNS) whole[name].set(part[name].subarray(0, part.length), first);
      whole.user.pushAll(part.user);
      whole.length += part.length;
      for (let row = 0; row < part.length && part.objects.length > 0; row++) {
        if (!part.isMovement(row)) whole.object[first + row] = whole.objects.push(part.objectAt(row)) - 1;
      }
    }
    return whole;
  }

  /** Rebuilds a batch that came from another thread. Such a message keeps an object's fields, but not its class. */
  static revived(fields: Facts): Facts {
    return Object.assign(new Facts(0), fields, { user: Object.assign(new Texts(0, 0), fields.user) });
  }

  /** The memory of its columns, which a message between threads can move instead of copying. */
  get buffers(): ArrayBuffer[] {
    return [this.kind, this.user.words, this.user.starts].map(({ buffer }) => buffer as ArrayBuffer);
  }

  /** Removes the rows, and keeps their memory for reuse. */
  clear(): void {
    this.length = 0;
    this.user.length = 0;
    if (this.objects.length > 0) this.objects.length = 0;
  }

  push(fact: Fact): void {
    if (isMovement(fact)) this.pushMovement(fact.kind === "departure" ? DEPARTURE : ARRIVAL, fact.trip);
    else {
      const kind = fact.kind === "reading" ? READING : fact.kind === "opening" ? OPENING : OTHER;
      const row = addRow(this, kind, timeOfFact(fact) ?? Number.NaN);
      this.object[row] = this.objects.push(fact) - 1;
      this.user.push(null);
    }
  }

  pushMovement(kind: Direction, trip: Trip): void {
    if (kind === ARRIVAL) this.user.push(null);
    else if (trip instanceof PackedTrip) this.user.pushFrom(trip.codes, trip.idRow + 1);
    else this.user.push(trip.user);
    this.pushAfterUser(kind, trip);
  }

  /** Adds a movement whose user code the caller has just added to `user`. */
  pushAfterUser(kind: Direction, trip: Trip): void {
    const row = addRow(this, kind, kind === DEPARTURE ? trip.startMs : arrivalMs(trip));
    this.startMs[row] = trip.startMs;
    this.durationS[row] = trip.durationS;
    this.origin[row] = trip.origin ?? NO_STATION;
    this.destination[row] = trip.destination ?? NO_STATION;
    this.userType[row] = trip.userType;
    this.ageRange[row] = trip.ageRange;
  }

  pushFrom(other: Facts, from: number): void {
    const row = addRow(this, other.kind[from]!, other.timeMs[from]!);
    this.startMs[row] = other.startMs[from]!;
    this.durationS[row] = other.durationS[from]!;
    this.origin[row] = other.origin[from]!;
    this.destination[row] = other.destination[from]!;
    this.userType[row] = other.userType[from]!;
    this.ageRange[row] = other.ageRange[from]!;
    this.user.pushFrom(other.user, from);
    if (!other.isMovement(from)) this.object[row] = this.objects.push(other.objectAt(from)) - 1;
  }

  slice(from: number, to = this.length): Facts {
    const end = Math.min(to, this.length);
    if (from === 0 && end === this.length) return this;
    const part = new Facts(Math.max(0, end - from));
    for (let row = from; row < end; row++) part.pushFrom(this, row);
    return part;
  }

  isReading(row: number): boolean {
    return this.kind[row] === READING;
  }

  isMovement(row: number): boolean {
    return this.kind[row]! <= ARRIVAL;
  }

  isOpening(row: number): boolean {
    return this.kind[row] === OPENING;
  }

  /** Whether the row shows how far the stream's time has come. An arrival does not, since a trip can take 88 days. */
  isActivity(row: number): boolean {
    return this.kind[row] === DEPARTURE || this.isOpening(row) || this.isReading(row);
  }

  /** The time of the last row for which `isActivity` is true. */
  get lastActivityMs(): number | null {
    for (let row = this.length - 1; row >= 0; row--) if (this.isActivity(row)) return this.timeMs[row]!;
    return null;
  }

  /** Where a movement happens. */
  stationAt(row: number): number | null {
    return orNull((this.kind[row] === DEPARTURE ? this.origin : this.destination)[row]!);
  }

  objectAt(row: number): ObjectFact {
    return this.objects[this.object[row]!]!;
  }

  /** A movement's trip. Filters and tables never read the user code, so only `at` pays for making it a string. */
  tripAt(row: number, user: string | null = null): Trip {
    return {
      startMs: this.startMs[row]!,
      durationS: this.durationS[row]!,
      origin: orNull(this.origin[row]!),
      destination: orNull(this.destination[row]!),
      user,
      userType: this.userType[row]!,
      ageRange: this.ageRange[row]!,
    };
  }

  at(row: number): Fact {
    if (!this.isMovement(row)) return this.objectAt(row);
    return { kind: this.kind[row] === DEPARTURE ? "departure" : "arrival", trip: this.tripAt(row, this.user.at(row)) };
  }

  *[Symbol.iterator](): Iterator<Fact> {
    for (let row = 0; row < this.length; row++) yield this.at(row);
  }
}

export const orNull = (station: number): number | null => (station === NO_STATION ? null : station);

function addRow(facts: Facts, kind: number, timeMs: number): number {
  if (facts.length === facts.kind.length) enlarge(facts, 4 * facts.length + 8);
  facts.kind[facts.length] = kind;
  facts.timeMs[facts.length] = timeMs;
  return facts.length++;
}

function enlarge(facts: Facts, rows: number): void {
  const larger = new Facts(rows, facts.user);
  for (const name of COLUMNS) larger[name].set(facts[name]);
  for (const name of WHOLE_COLUMNS) facts[name] = larger[name];
  for (const name of TIME_COLUMNS) facts[name] = larger[name];
}
