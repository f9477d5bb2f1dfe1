import { hash } from "node:crypto";
import { type Calendar, DAY_MS, EARLIEST_MS, LATEST_MS } from "../../../domain/calendar.ts";
import {
  type Evidence,
  IN_SECONDS,
  type Interpretation,
  interpret,
  MARK_RECORDS,
  noEvidence,
  OPEN,
  type Order,
  type Question,
  settled,
  Undecided,
  type Unit,
  unitInName,
} from "./interpretation.ts";
import { Label } from "./label.ts";
import { type Occurrences, ReadingTimes } from "./occurrences.ts";
import { decimalOf, Fault, groupedOf, scalar, TWO_WAY_NUMBER, tidyNumber } from "./scalar.ts";
import { countedTime, parseTime } from "./times.ts";

/** What the reading of a value depends on, apart from the file and its time zone. */
export interface Circumstances {
  /** The secret with which riders' codes are digested. Null or absent for a digest with no key. */
  readonly userKey?: string | null | undefined;
  /** The time after which no reading can be. By default it is the present, which moves on while a file is followed. */
  readonly nowMs?: number | undefined;
  /** If given, what the values show is added to it, and no value waits for an open question. */
  readonly evidence?: Evidence | undefined;
}

const MOST_WHOLE = 2 ** 31 - 1;
const ORDINARY_NUMBER = /^\d{1,9}(?:\.\d\d?)?$/;

/**
 * Reads numbers and times as an interpretation says. Throws a `Fault` for an impossible value, and `Undecided` for one
 * that depends on an open question.
 */
export class Notation {
  #line = 0;
  readonly label = new Label();
  readonly readingTimes: ReadingTimes;
  readonly #userKey: string;
  readonly evidence: Evidence | undefined;
  /** Local midnight at the start of 1970, and of 2100. */
  readonly #firstMs: number;
  readonly endMs: number;
  #lastHour: { readonly written?: unknown; readonly timeMs: number } = { timeMs: 0 };

  constructor(
    private readonly calendar: Calendar,
    /** A watcher replaces it as more rows come. */
    public interpretation: Interpretation = interpret(noEvidence(), { hasEnded: true }),
    { userKey, nowMs, evidence }: Circumstances = {},
  ) {
    this.readingTimes = new ReadingTimes(() => nowMs ?? Date.now());
    this.#userKey = userKey ?? "";
    this.evidence = evidence;
    this.#firstMs = calendar.startOf(0);
    this.endMs = calendar.startOf(Date.UTC(2100, 0, 1) / DAY_MS);
  }

  /** Call this before the values of a record are read on the plain path. */
  beginRecord(line: number): void {
    this.#line = line;
    if (this.evidence) this.evidence.records++;
  }

  /** A duration in seconds. `declared` is the unit that the layout gives its durations. */
  seconds(column: string, written: number, declared?: Unit): number {
    if (written === 0) return 0;
    const { units, otherUnit } = this.interpretation;
    return IN_SECONDS[declared ?? this.#answer("duration_unit", units[column]) ?? unitInName(column) ?? otherUnit](
      written,
    );
  }

  decimal(value: unknown, field: string): number | null {
    return this.#number(value, field, false);
  }

  whole(value: unknown, field: string): number | null {
    const number = this.#number(value, field, true);
    if (number === null) return null;
    if (!Number.isInteger(number)) throw new Fault(`${field} is not a whole number`);
    return within32Bits(number, field);
  }

  /** An id, a code or a count. */
  natural(value: unknown, field: string): number | null {
    const number = this.whole(value, field);
    if (number !== null && number < 0) throw new Fault(`${field} is negative`);
    return number;
  }

  /** A time in the repeated hour is read as its first occurrence. */
  instant(value: unknown, field: string, localOnly = false): number {
    return this.occurrences(value, field, localOnly)[0];
  }

  /** A `localOnly` field refuses Unix timestamps, because pandas makes them from local time as if it were UTC. */
  occurrences(value: unknown, field: string, localOnly = false): Occurrences {
    const written = required(scalar(value, field), field);
    const count = typeof written === "number" ? written : decimalOf(written);
    const { wallMs, offsetMs } = Number.isNaN(count)
      ? parseTime(String(written), field, this.#orderOf)
      : countedTime(count, field);
    if (localOnly && offsetMs !== null && !Number.isNaN(count)) {
      throw new Fault(`${field} is a count since 1970, which could be local time or UTC`);
    }
    // The calendar cannot look up a time that is far outside the supported years.
    if (!(wallMs >= EARLIEST_MS && wallMs <= LATEST_MS)) throw outOfRange(field);
    if (offsetMs !== null) return [this.inRange(wallMs - offsetMs, field)];
    const { calendar } = this;
    const firstMs = this.inRange(calendar.instantOf(wallMs), field);
    const secondMs = wallMs - calendar.at(firstMs + DAY_MS).offsetMs;
    return secondMs > firstMs && secondMs + calendar.at(secondMs).offsetMs === wallMs ? [firstMs, secondMs] : [firstMs];
  }

  /**
   * User codes are published to the topics, and a table's `user` may be a name or a customer number. So we publish a
   * digest, which gives the same counts of users. The key keeps others from finding a rider by trying every number. As
   * the digest is cut to half of the hash, it cannot be extended, and a key before the text is as safe as an HMAC.
   */
  userCode(user: string): string {
    return hash("sha256", this.#userKey + user, "base64url").slice(0, 22);
  }

  yearAt(timeMs: number): number {
    return this.calendar.at(timeMs).year;
  }

  inRange(timeMs: number, what: string): number {
    if (timeMs >= this.#firstMs && timeMs < this.endMs) return timeMs;
    throw outOfRange(what);
  }

  /** Reads `unplug_hourTime`. Files are sorted by it, so a row nearly always has the same value as the row before. */
  hour(value: unknown): number {
    const written = typeof value === "string" ? value : scalar(value, "unplug_hourTime");
    if (written !== this.#lastHour.written)
      this.#lastHour = { written, timeMs: this.instant(written, "unplug_hourTime") };
    return this.#lastHour.timeMs;
  }

  readonly #orderOf = (first: number, second: number, date: string): Order | null => {
    const own = first > 12 ? "day first" : second > 12 ? "month first" : null;
    const isInDoubt = !own && first !== second;
    if (this.evidence) this.evidence.dates[own ?? "both"]++;
    if (this.evidence && isInDoubt) this.evidence.doubt ??= { line: this.#line, text: date };
    const { dateOrder } = this.interpretation;
    // While evidence is gathered, either order will do: the time from a start to its end is nearly always the same.
    if (isInDoubt && !this.evidence) return this.#answer("date_order", dateOrder);
    return settled(dateOrder) ?? own ?? "day first";
  };

  #answer<Answer>(question: Question, answer: Answer | typeof OPEN): Answer | null {
    if (answer === OPEN && !this.evidence) throw new Undecided(question);
    return settled(answer) ?? null;
  }

  #number(value: unknown, field: string, whole: boolean): number | null {
    const written = scalar(value, field);
    if (typeof written !== "string") return written;
    const ordinary = ORDINARY_NUMBER.test(written);
    const text = ordinary ? written : tidyNumber(written);
    const twoWayMark = ordinary ? undefined : TWO_WAY_NUMBER.exec(text)?.[1];
    if (twoWayMark) return this.#isDecimalMark(twoWayMark, text, field, whole) ? decimalOf(text) : groupedOf(text);

    const decimal = ordinary ? Number(text) : decimalOf(text);
    if (Number.isNaN(decimal)) {
      const grouped = groupedOf(text);
      if (Number.isNaN(grouped)) throw new Fault(`${field} is not a number`);
      return grouped;
    }
    if (this.evidence && this.evidence.records <= MARK_RECORDS) {
      if (text.includes(".")) this.evidence.marks["."]++;
      else if (text.includes(",")) this.evidence.marks[","]++;
    }
    return decimal;
  }

  /**
   * If the file does not show its decimal mark, only what programs usually write is accepted: `5.517` as a fraction of
   * minutes, and `1,234` as whole seconds.
   */
  #isDecimalMark(mark: string, text: string, field: string, whole: boolean): boolean {
    const decimalMark = this.#answer("decimal_mark", this.interpretation.decimalMark);
    if (decimalMark) return mark === decimalMark;
    if (!whole && mark === ".") return true;
    if (whole && !text.endsWith("000")) return mark === ".";
    throw new Fault(`${field} could have a decimal mark or a thousands separator`);
  }
}

export function required<T>(value: T | null, field: string): T {
  if (value === null) throw new Fault(`${field} is missing`);
  return value;
}

export function within32Bits(number: number, field: string): number {
  if (Math.abs(number) > MOST_WHOLE) throw new Fault(`${field} is too large`);
  return number | 0;
}

const outOfRange = (what: string) => new Fault(`${what} is outside the years 1970 to 2099`);
