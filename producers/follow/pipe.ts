/** Live trips from standard input or a named pipe. A pipe cannot be read twice, so no position is stored. */

import type { Readable } from "node:stream";
import { BicistreamError } from "../../domain/errors.ts";
import type { Trouble } from "../../domain/trouble.ts";
import { type Content, NotData } from "../input/containers/content.ts";
import { failureAt } from "../input/containers/disk.ts";
import { Spool } from "../input/containers/spool.ts";
import { MOST_RECORD_BYTES } from "../input/limits.ts";
import type { GrowingText } from "./growing-text.ts";
import { hasOnlyBadRows, isPacked, mayBecomeData, openGrowing } from "./open-trips.ts";
import { type Places, USER_KEY } from "./places.ts";
import { type Found, type LiveSource, QUIET, type ReadOptions, type Step, unreadable } from "./step.ts";
import { orQuiet } from "./wait.ts";

export function livePipe(name: string, stream: () => Readable, options: ReadOptions): LiveSource {
  const found: Found[] = [];
  let trouble: Trouble | null = null;

  /** Null while there is too little text to recognise its format. */
  async function open(head: Buffer, hasEnded: boolean, userKey?: string): Promise<GrowingText | null> {
    const start = head.toString("latin1", 0, 512);
    if (isPacked(start)) {
      throw new BicistreamError(
        "INPUT_UNREADABLE",
        `${name} is packed. Unpack it before the pipe, or put it in a folder to watch.`,
      );
    }
    const bytes = async function* () {
      yield head;
    };
    const content: Content = { name, named: true, weightBytes: head.length, allowanceBytes: 0, file: null, bytes };
    try {
      const text = await openGrowing(content, { ...options, userKey }, new Spool(), (record) => found.push(record));
      text.add(head);
      trouble = null;
      return text;
    } catch (error) {
      if (!(error instanceof NotData)) throw error;
      trouble = hasOnlyBadRows(error) ? unreadable(`${name} ${error.message}.`) : null;
      if (!hasEnded && mayBecomeData(error, start) && head.length < MOST_RECORD_BYTES) return null;
      throw new BicistreamError(error.code, `${name} ${error.message}.`);
    }
  }

  async function* steps(places: Places): AsyncGenerator<Step> {
    const chunks: AsyncIterator<Buffer> = stream()[Symbol.asyncIterator]();
    let head = Buffer.alloc(0);
    let text: GrowingText | null = null;
    for (;;) {
      const { done, value } = yield* orQuiet(chunks.next().catch(failureAt(name)));
      if (done) break;
      if (text) text.add(value);
      else {
        head = Buffer.concat([head, value]);
        text = await open(head, false, places.get(USER_KEY));
      }
      yield found.splice(0);
    }
    (text ?? (await open(head, true)))?.end();
    yield found.splice(0);
    yield QUIET;
    options.log.info(`Reached the end of ${name}.`);
  }

  return {
    steps,
    get trouble() {
      return trouble;
    },
  };
}
