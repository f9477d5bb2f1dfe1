/** Live trips from standard input, a named pipe or a program. A pipe cannot be read twice, so it has no cursor. */

import { randomUUID } from "node:crypto";
import { Readable } from "node:stream";
import { BicistreamError } from "../../domain/errors.ts";
import type { Trouble } from "../../domain/vitals.ts";
import { NotData } from "../input/containers/content.ts";
import { failureAt } from "../input/containers/disk.ts";
import { NO_DATA } from "../input/recognise.ts";
import { NewRecords } from "./cursor.ts";
import { HeldRows } from "./held-rows.ts";
import {
  type Found,
  type LiveSource,
  orQuiet,
  Position,
  QUIET,
  type ReadOptions,
  type Step,
  unreadable,
} from "./step.ts";
import { beginGrowing, type GrowingReading, isPacked } from "./trip-reading.ts";

const SCOPE = "-";

export function livePipe(name: string, stream: () => Readable, options: ReadOptions): LiveSource {
  let held: HeldRows | undefined;
  let trips: GrowingReading = null;

  async function open(head: Buffer, held: HeldRows): Promise<GrowingReading> {
    if (isPacked(head.toString("latin1", 0, 4))) {
      throw new NotData("is packed. Unpack it before the pipe, or put it in a folder to watch", "INPUT_UNREADABLE");
    }
    const bytes = () => Readable.from([head]);
    const content = { name, named: true, weightBytes: head.length, allowanceBytes: 0, file: null, bytes };
    const trips = await beginGrowing(content, { held, scope: SCOPE, records: new NewRecords(new Position()) });
    trips?.text.add(head);
    return trips;
  }

  async function* read(held: HeldRows): AsyncGenerator<Step> {
    // What a writer sends again after a restart is a copy, and not a group of friends.
    const run = randomUUID();
    const take = (): Found[] => {
      trips?.text.giveUpQuotes();
      trips?.read();
      return trips?.take({ part: run }) ?? [];
    };
    const chunks: AsyncIterator<Buffer> = stream()[Symbol.asyncIterator]();
    let head = Buffer.alloc(0);
    yield held.release(SCOPE);
    for (;;) {
      const { done, value } = yield* orQuiet(chunks.next().catch(failureAt(name)), take);
      if (done) break;
      if (trips?.hasBegun()) trips.text.add(value);
      else {
        head = Buffer.concat([head, value]);
        trips = await open(head, held);
      }
      yield take();
    }
    trips?.text.end();
    yield [...take(), ...held.release(SCOPE, true)];
    if (!held.trouble) held.save(SCOPE, null);
    yield QUIET;
    if (held.trouble) throw new BicistreamError("INPUT_UNREADABLE", held.trouble.text);
    if (!trips?.records.name) throw new NotData(trips?.doubt ?? NO_DATA);
    options.log.info(`Reached the end of ${name}.`);
  }

  return {
    async *steps(position) {
      held = new HeldRows(position, options);
      try {
        yield* read(held);
      } catch (error) {
        throw error instanceof NotData ? new BicistreamError(error.code, `${name} ${error.message}.`) : error;
      }
    },
    get trouble(): Trouble | null {
      return trips?.doubt ? unreadable(`${name} ${trips.doubt}.`) : (held?.trouble ?? null);
    },
  };
}
