/** Live trips from somebody else's topic, whose values are JSON. */

import { counted } from "../../common/safe-text.ts";
import { logDamage, readOn } from "../../control/proof/mends.ts";
import { BicistreamError } from "../../domain/errors.ts";
import { partitionCounts } from "../../kafka/admin.ts";
import type { KafkaRecord } from "../../kafka/batch-reader.ts";
import { Link } from "../../kafka/link.ts";
import { LostTail, type Mark, startOffset } from "../../kafka/offsets.ts";
import { PartitionReader } from "../../kafka/partition-reader.ts";
import { RawText } from "../input/text/encoding.ts";
import { JsonRecords } from "../input/text/json-records.ts";
import { noEvidence } from "../input/values/interpretation.ts";
import { HeldRows } from "./held-rows.ts";
import { Interpreter } from "./interpreter.ts";
import { type Found, type LiveSource, orQuiet, type Position, type ReadOptions, type Step } from "./step.ts";

/** How long a partition that is added to the topic may go unnoticed. */
const COUNT_EVERY_MS = 30_000;
const MOST_FETCH_BYTES = 512 * 1024;

interface PartitionCursor {
  readonly position: number;
  readonly mark: Mark | null;
}

/** Returns a function that reads the records of a partition. A record's offset serves as its line number. */
export function valueReader(topic: string, held: HeldRows) {
  const scope = scopeOf(topic);
  const evidence = structuredClone(held.interpretationOf(scope)?.evidence) ?? noEvidence();
  const interpreter = new Interpreter(topic, held.options, { evidence, layout: "each trip" });
  return (partition: number, records: readonly Pick<KafkaRecord, "value" | "offset">[]): Found[] => {
    interpreter.file = `${topic}/${partition}`;
    // A value holds one object, or several as lines or in an array.
    for (const { value, offset } of records) {
      const text = new RawText(held.options.encoding);
      new JsonRecords({
        record: (fields, _, raw) => interpreter.record(fields, offset, raw),
        unreadable: (reason) => interpreter.unreadable(reason, offset, ""),
      }).take(text.add(Buffer.from(value ?? [])) + text.rest, true);
    }
    held.requireRoom();
    const found = interpreter.read(held.interpretationOf(scope));
    return held.pass(scope, interpreter.interpretation, found);
  };
}

const scopeOf = (topic: string) => `topic ${topic}`;

export async function liveTopic(link: Link, topic: string, options: ReadOptions): Promise<LiveSource> {
  const { log } = options;
  const countPartitions = async () => {
    const count = (await partitionCounts(link, [topic])).get(topic);
    if (count === undefined) throw new BicistreamError("INPUT_MISSING", `The topic ${topic} does not exist.`);
    return count;
  };
  let partitions = await countPartitions();
  let held: HeldRows | undefined;
  const nameOf = (partition: number) => `topic/${topic}/${partition}`;

  /** Each reader has its own link, because a fetch that waits for records blocks its connection. */
  async function openReader(partition: number, position: Position, signal: AbortSignal): Promise<PartitionReader> {
    const start = await startOffset(link, topic, partition);
    const { position: offset = start, mark = null } = position.get<PartitionCursor>(nameOf(partition)) ?? {};
    if (offset < start) {
      const lost = `${topic}, partition ${partition}, dropped ${counted(start - offset, "offset")} before they were read`;
      log.warn(`${lost}, so their trips are missing. Give the topic a longer retention.`);
    }
    const reader = new PartitionReader(new Link(link.client, signal), topic, partition, Math.max(offset, start));
    return Object.assign(reader, { mark });
  }

  async function fetchFrom(reader: PartitionReader): Promise<{ reader: PartitionReader; records: KafkaRecord[] }> {
    try {
      const batches = await readOn(reader, (damage) => logDamage(log, damage), undefined, MOST_FETCH_BYTES);
      return { reader, records: batches.flatMap((records) => [...records]) };
    } catch (cause) {
      if (!(cause instanceof LostTail)) throw cause;
      const what = `${topic}, partition ${reader.partition}, no longer holds what was read of it, so it is not known which trips are new`;
      throw new BicistreamError("PIPELINE_DAMAGED", `${what}; read it under another --name.`, { cause });
    }
  }

  async function* steps(position: Position, signal: AbortSignal): AsyncGenerator<Step> {
    held = new HeldRows(position, options);
    const read = valueReader(topic, held);
    yield held.release(scopeOf(topic));
    // The fetches are kept in the order in which they began, so that a busy partition cannot keep another waiting.
    const fetches = new Map<number, ReturnType<typeof fetchFrom>>();
    const begin = (reader: PartitionReader) => {
      const fetching = fetchFrom(reader);
      fetching.catch(() => {});
      fetches.delete(reader.partition);
      fetches.set(reader.partition, fetching);
    };
    for (let countedMs = performance.now(); ; ) {
      if (performance.now() - countedMs > COUNT_EVERY_MS)
        [partitions, countedMs] = [await countPartitions(), performance.now()];
      while (fetches.size < partitions) begin(await openReader(fetches.size, position, signal));
      const { reader, records } = yield* orQuiet(Promise.race(fetches.values()));
      const { partition, position: offset, mark } = reader;
      begin(reader);
      if (records.length === 0) continue;
      position.set(nameOf(partition), { position: offset, mark } satisfies PartitionCursor);
      yield read(partition, records);
    }
  }

  return {
    steps,
    get trouble() {
      return held?.trouble ?? null;
    },
  };
}
