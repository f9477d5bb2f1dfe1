/** Trips that a program holds. They are turned into JSON Lines, and then read as the same lines from a pipe are. */
import { Readable } from "node:stream";
import { setImmediate as breathe } from "node:timers/promises";
import { BicistreamError, messageOf, usage } from "../../../domain/errors.ts";
import { fieldsOf } from "../text/fields.ts";
import { saysSimulated } from "../values/label.ts";

/** What messages call them. A trip's number stands for its line. */
export const IN_MEMORY = "the iterable";

/** No more trips are asked for while this much of their text waits to be read. */
const AHEAD_BYTES = 64 * 1024;
const BREATHE_EVERY = 1000;

export type Objects = Iterable<unknown> | AsyncIterable<unknown>;

/** It can be read once. */
export interface InMemory {
  stream(): Readable;
}

interface InMemoryOptions {
  /** Closes the iterator. */
  readonly signal: AbortSignal;
  /** Set if no time zone was given. Only simulated trips are known to be Madrid's. */
  readonly mustBeSimulated: boolean;
}

export function inMemory(objects: Objects, { signal, mustBeSimulated }: InMemoryOptions): InMemory {
  async function* lines() {
    let count = 0;
    try {
      for await (const object of objects) {
        if (mustBeSimulated && count === 0 && !saysSimulated(fieldsOf(object)))
          throw usage('Give options.timeZone, such as "Europe/Madrid", to say where these trips\' days begin and end.');
        yield `${JSON.stringify(object)}\n`;
        // An iterable that never waits would keep every timer from running.
        if (++count % BREATHE_EVERY === 0) await breathe();
      }
    } catch (cause) {
      if (cause instanceof BicistreamError) throw cause;
      const message = `Trip ${count + 1} of ${IN_MEMORY} cannot be read (${messageOf(cause)}).`;
      throw new BicistreamError("INPUT_UNREADABLE", message, { cause });
    }
  }
  return { stream: () => Readable.from(lines(), { objectMode: false, highWaterMark: AHEAD_BYTES, signal }) };
}
