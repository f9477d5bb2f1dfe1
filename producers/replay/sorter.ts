import { deserialize, serialize } from "node:v8";
import { entry } from "../../common/collections.ts";
import { Facts } from "../../domain/facts.ts";
import type { DiskFile } from "../input/containers/content.ts";
import { readRange, Spool } from "../input/containers/disk.ts";
import { type Hour, inTimeOrder, Sequencer } from "./sequencer.ts";

/** A million facts are half a million trips, and take about 100 MB. */
const MOST_IN_MEMORY = 1_000_000;

interface Piece {
  readonly file: DiskFile;
  readonly start: number;
  readonly end: number;
}

/**
 * Puts any number of facts in exact event-time order. What does not fit in memory waits in the temporary folder. As
 * with the `Sequencer`, the output depends only on the input.
 */
export class Sorter {
  /** How many facts with a time are waiting. */
  held = 0;
  readonly #recent = new Sequencer(Infinity);
  readonly #spool = new Spool();
  /** The pieces on disk for each hour, in the order in which they were written. */
  readonly #written = new Map<number, Piece[]>();

  constructor(private readonly mostInMemory = MOST_IN_MEMORY) {}

  async add(facts: Facts): Promise<void> {
    for (let row = 0; row < facts.length; row++) {
      this.#recent.add(facts, row, NONE_RELEASED);
      if (!Number.isNaN(facts.timeMs[row])) this.held++;
      if (this.#recent.held >= this.mostInMemory) await this.#write();
    }
  }

  /** The caller must know that no fact is still to come for an hour before `endHour`. */
  async *takeBefore(endHour: number): AsyncGenerator<Hour> {
    const leaving = endHour === Infinity ? this.#recent.drain() : this.#recent.releaseBefore(endHour);
    const recent = new Map(Array.from(leaving, ({ hour, facts }) => [hour, facts]));
    const hours = new Set([...this.#written.keys(), ...recent.keys()].filter((hour) => hour < endHour));
    for (const hour of [...hours].sort((a, b) => a - b)) {
      const parts: Facts[] = [];
      for (const piece of this.#written.get(hour) ?? []) parts.push(await factsIn(piece));
      const last = recent.get(hour);
      if (last) parts.push(last);
      this.#written.delete(hour);
      recent.delete(hour);
      const facts = parts.length > 1 ? inTimeOrder(Facts.joined(parts), hour) : Facts.joined(parts);
      for (let row = 0; row < facts.length; row++) if (!Number.isNaN(facts.timeMs[row])) this.held--;
      yield { hour, facts };
    }
  }

  close(): Promise<void> {
    return this.#spool.close();
  }

  async #write(): Promise<void> {
    const recent = this.#recent;
    const places: { hour: number; start: number; end: number }[] = [];
    async function* bytes() {
      for (const { hour, facts } of recent.drain()) {
        const piece = serialize(facts);
        const start = places.at(-1)?.end ?? 0;
        places.push({ hour, start, end: start + piece.length });
        yield piece;
      }
    }
    const file = await this.#spool.keep("Trips that wait to be put in order", bytes());
    for (const { hour, ...place } of places) entry(this.#written, hour, () => []).push({ file, ...place });
  }
}

/** A sequencer with no bound releases nothing by itself. */
const NONE_RELEASED: Hour[] = [];

async function factsIn({ file, start, end }: Piece): Promise<Facts> {
  const chunks: Buffer[] = [];
  for await (const chunk of readRange(file, start, end)) chunks.push(chunk);
  return Facts.revived(deserialize(Buffer.concat(chunks)));
}
