import { entry } from "../domain/maps.ts";
import { hashOf, standsAt, Texts } from "../domain/texts.ts";

const noRows = (): number[] => [];

/** The users of one day's window, by origin. Repeats are dropped when it closes, which costs less than on each trip. */
export class DayUsers {
  readonly #codes = new Texts();
  /** Each origin's rows in `#codes`. The key null holds the users of trips with no origin. */
  readonly #rows = new Map<number | null, number[]>();

  add(station: number | null, users: Texts, row: number): void {
    (this.#rows.get(station) ?? entry(this.#rows, station, noRows)).push(this.#codes.length);
    this.#codes.pushFrom(users, row);
  }

  /** Each station's distinct codes. Stations and codes are in order of first appearance. */
  *byStation(): Generator<[station: number | null, codes: Texts]> {
    for (const [station, rows] of this.#rows) yield [station, distinct(this.#codes, rows)];
  }
}

/** A hash table that all calls of `distinct` share. Each slot holds a row number plus one, or 0 if it is free. */
let slots = new Int32Array(1024);

function distinct(codes: Texts, rows: readonly number[]): Texts {
  const { words, starts } = codes;
  const mask = 2 ** (33 - Math.clz32(rows.length)) - 1;
  if (slots.length <= mask) slots = new Int32Array(mask + 1);
  slots.fill(0, 0, mask + 1);
  const kept = new Texts(rows.length, rows.length * (starts[rows[0]! + 1]! - starts[rows[0]!]!));
  for (const row of rows) {
    const from = starts[row]!;
    const to = starts[row + 1]!;
    let slot = hashOf(words, from, to) & mask;
    while (slots[slot] !== 0 && !standsAt(words, from, to, words, starts[slots[slot]! - 1]!)) slot = (slot + 1) & mask;
    if (slots[slot] !== 0) continue;
    slots[slot] = row + 1;
    kept.pushFrom(codes, row);
  }
  return kept;
}
