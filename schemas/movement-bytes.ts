/**
 * The fast paths for `movement.avsc`. They go between a row of the columns and the bytes that avsc would write, and
 * make no string. What they decline is left to avsc.
 */

import type { PlacedValue } from "../common/placed-value.ts";
import { ARRIVAL, DEPARTURE, type Facts, NO_STATION } from "../domain/facts.ts";
import type { Trip } from "../domain/trip.ts";
import { HEADER_BYTES } from "./schema.ts";

const MOST_DIGITS = 128;
/** Enough for the header, the longest user code and the other fields. */
const MOST_BYTES = 256;
/** The null branch of the field `opened`. A completion is no row of the columns. */
const NOT_OPENED = 0;

export class MovementWriter {
  readonly #bytes = new Uint8Array(MOST_BYTES);
  /** A view of the buffer for each length, so that writing allocates nothing. */
  readonly #views = Array.from({ length: MOST_BYTES }, (_, end) => this.#bytes.subarray(0, end));
  readonly #memory = new DataView(this.#bytes.buffer);
  readonly #start: number;

  constructor(header: Uint8Array) {
    this.#bytes.set(header);
    this.#start = header.length;
  }

  /** The bytes are valid only until the next call. Returns null for a text station id or a user code that is not hexadecimal. */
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
    if (digits > 0) at = facts.user.writeDigits(row, this.#memory, writeInt(bytes, at, digits));
    at = writeInt(bytes, at, facts.userType[row]!);
    at = writeInt(bytes, at, facts.ageRange[row]!);
    bytes[at] = NOT_OPENED;
    return this.#views[at + 1]!;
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

export class MovementReader {
  #memory: DataView = new DataView(new ArrayBuffer(0));
  #at = 0;
  #end = 0;

  /**
   * `headers` are those of the present schema and of the released one, which lacks the last field. Their fingerprints
   * differ in their first byte. `isPossible` is the check that a trip must pass when avsc reads it.
   */
  constructor(
    private readonly headers: readonly [Uint8Array, Uint8Array],
    private readonly isPossible: (trip: Trip) => boolean,
  ) {}

  /** Adds the value to the facts if it is a movement that this path reads. Returns whether it was. */
  readInto(facts: Facts, { memory, valueAt, valueLength }: PlacedValue): boolean {
    if (valueLength < HEADER_BYTES) return false;
    const isFirst = memory.getUint8(valueAt + 2) === this.headers[0][2];
    const header = this.headers[isFirst ? 0 : 1];
    for (let i = 0; i < header.length; i++) if (memory.getUint8(valueAt + i) !== header[i]) return false;
    this.#memory = memory;
    this.#at = valueAt + header.length;
    this.#end = valueAt + valueLength;
    const kind = this.#int();
    const startMs = this.#long();
    const durationS = this.#int();
    const origin = this.#intOrNull();
    const destination = this.#intOrNull();
    const digits = this.#intOrNull();
    const userAt = this.#at;
    if (digits !== null) {
      if (kind !== DEPARTURE || digits <= 0 || digits > MOST_DIGITS || digits % 8 !== 0) return false;
      this.#at += digits;
    }
    const trip = { startMs, durationS, origin, destination, user: null, userType: this.#int(), ageRange: this.#int() };
    if (isFirst && this.#int() !== NOT_OPENED) return false;
    if (this.#at !== this.#end || (kind !== DEPARTURE && kind !== ARRIVAL) || !this.isPossible(trip)) return false;

    if (digits === null) facts.user.push(null);
    else if (!facts.user.pushDigits(memory, userAt, digits)) return false;
    facts.pushAfterUser(kind, trip);
    return true;
  }

  #intOrNull(): number | null {
    const branch = this.#int();
    return branch === 0 ? null : branch === 1 ? this.#int() : this.#giveUp();
  }

  /** Reads up to four bytes, which is enough for nearly any value. */
  #int(): number {
    let zigzag = 0;
    for (let shift = 0; shift < 28 && this.#at < this.#end; shift += 7) {
      const byte = this.#memory.getUint8(this.#at++);
      zigzag |= (byte & 127) << shift;
      if (byte < 128) return (zigzag >> 1) ^ -(zigzag & 1);
    }
    return this.#giveUp();
  }

  /** Reads up to seven bytes, and no negative number. */
  #long(): number {
    if (this.#at >= this.#end || (this.#memory.getUint8(this.#at) & 1) !== 0) return this.#giveUp();
    let zigzag = 0;
    for (let weight = 1; weight < 2 ** 49 && this.#at < this.#end; weight *= 128) {
      const byte = this.#memory.getUint8(this.#at++);
      zigzag += (byte & 127) * weight;
      if (byte < 128) return zigzag / 2;
    }
    return this.#giveUp();
  }

  /** Moves past the end of the value, so that `readInto` refuses it. */
  #giveUp(): number {
    this.#at = this.#end + 1;
    return 0;
  }
}
