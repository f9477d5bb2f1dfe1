import { enlarged, hashOf, standsAt, Texts } from "../common/text-column.ts";
import { DenseKeys } from "./dense-keys.ts";

/** The group of a code that is a repeat. `Texts.grouped` leaves such codes out. */
const REPEAT = -1;

/**
 * The users of one day's window, by origin. Repeats are dropped when the window closes, which costs less than on each
 * trip. By then the codes have left the CPU cache, so each step reads them in the order in which they are stored.
 */
export class DayUsers {
  readonly #codes = new Texts();
  /** The origin of each code. */
  #origins: Int32Array = new Int32Array(8);

  /** `origin` is a station's key, or `NO_STATION`. */
  add(origin: number, users: Texts, row: number): void {
    const at = this.#codes.length;
    if (at === this.#origins.length) this.#origins = enlarged(this.#origins, 4 * at);
    this.#origins[at] = origin;
    this.#codes.pushFrom(users, row);
  }

  /** Each origin's distinct codes. Origins and codes are in order of first appearance. */
  byOrigin(): [origin: number, codes: Texts][] {
    const codes = this.#codes;
    if (codes.length === 0) return [];
    const origins = new DenseKeys();
    const groups = numbered(this.#origins.subarray(0, codes.length), origins);
    markRepeats(codes, groups);
    return codes.grouped(groups, origins.keys.length).map((own, group) => [origins.keys[group]!, own]);
  }
}

function numbered(keys: Int32Array, dense: DenseKeys): Int32Array {
  const numbers = new Int32Array(keys.length);
  for (let row = 0; row < keys.length; row++) numbers[row] = dense.numberOf(keys[row]!);
  return numbers;
}

/** Sets a row's group to `REPEAT` if an earlier row of that group has the same code. */
function markRepeats({ words, starts, length }: Texts, groups: Int32Array): void {
  // A hash table. Each slot holds a row's number plus one, or 0 if it is free.
  const slots = new Int32Array(1 << (33 - Math.clz32(length)));
  const mask = slots.length - 1;
  for (let row = 0; row < length; row++) {
    const from = starts[row]!;
    const to = starts[row + 1]!;
    const group = groups[row]!;
    let slot = (hashOf(words, from, to) + Math.imul(group, 0x9e3779b1)) & mask;
    let other = slots[slot]! - 1;
    while (other >= 0 && !(groups[other] === group && standsAt(words, from, to, words, starts[other]!))) {
      slot = (slot + 1) & mask;
      other = slots[slot]! - 1;
    }
    if (other < 0) slots[slot] = row + 1;
    else groups[row] = REPEAT;
  }
}
