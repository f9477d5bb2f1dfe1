/** The fast path for `movement.avsc`. It writes a row of the columns as avsc would, without making an object. */
import { type Facts, NO_STATION } from "../domain/facts.ts";

const MOST_DIGITS = 128;
/** Enough for the header, the longest user code and the seven other fields. */
const MOST_BYTES = 256;

export class MovementWriter {
  readonly #bytes = new Uint8Array(MOST_BYTES);
  /** A view of the buffer for each length, so that writing allocates nothing. */
  readonly #views = Array.from({ length: MOST_BYTES }, (_, end) => this.#bytes.subarray(0, end));
  readonly #start: number;

  constructor(header: Uint8Array) {
    this.#bytes.set(header);
    this.#start = header.length;
  }

  /** The bytes are valid only until the next call. Returns null for a text station id or an unusual user code. */
  write(facts: Facts, row: number): Uint8Array | null {
    if (facts.origin[row]! < NO_STATION || facts.destination[row]! < NO_STATION) return null;
    const digits = facts.user.digitsAt(row);
    if (digits > MOST_DIGITS || (digits === 0 && !facts.user.isNull(row))) return null;
    const bytes = this.#bytes;
    let at = writeInt(bytes, this.#start, facts.kind[row]!);
    at = writeLong(bytes, at, facts.startMs[row]!);
    at = writeInt(bytes, at, facts.durationS[row]!);
    at = writeStation(bytes, at, facts.origin[row]!);
    at = writeStation(bytes, at, facts.destination[row]!);
    at = writeInt(bytes, at, digits === 0 ? 0 : 1);
    if (digits > 0) at = facts.user.writeDigits(row, bytes, writeInt(bytes, at, digits));
    at = writeInt(bytes, at, facts.userType[row]!);
    return this.#views[writeInt(bytes, at, facts.ageRange[row]!)]!;
  }
}

/** A union starts with the number of its branch. */
const writeStation = (bytes: Uint8Array, at: number, station: number) =>
  station === NO_STATION ? writeInt(bytes, at, 0) : writeInt(bytes, writeInt(bytes, at, 1), station);

function writeInt(bytes: Uint8Array, at: number, value: number): number {
  let rest = (value << 1) ^ (value >> 31);
  for (; (rest & ~127) !== 0; rest >>>= 7) bytes[at++] = (rest & 127) | 128;
  bytes[at] = rest;
  return at + 1;
}

function writeLong(bytes: Uint8Array, at: number, value: number): number {
  let rest = value < 0 ? -2 * value - 1 : 2 * value;
  for (; rest >= 128; rest = Math.floor(rest / 128)) bytes[at++] = (rest & 127) | 128;
  bytes[at] = rest;
  return at + 1;
}
