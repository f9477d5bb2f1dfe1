/** Live trips from somebody else's topic, whose values are JSON. */

import { entry } from "../../common/maps.ts";
import { counted } from "../../common/safe-text.ts";
import { logDamage, readOn } from "../../control/proof/reading.ts";
import { BicistreamError } from "../../domain/errors.ts";
import { partitionCounts } from "../../kafka/admin.ts";
import type { KafkaRecord } from "../../kafka/batch-reader.ts";
import { Link } from "../../kafka/link.ts";
import { LostTail, type Mark } from "../../kafka/marks.ts";
import { startOffset } from "../../kafka/offsets.ts";
import { PartitionReader } from "../../kafka/partition-reader.ts";
import { MessageReader } from "./message-reader.ts";
import { type Places, USER_KEY } from "./places.ts";
import type { LiveSource, ReadOptions, Step } from "./step.ts";
import { orQuiet } from "./wait.ts";

/** How long a partition that is added to the topic may go unnoticed. */
const COUNT_EVERY_MS = 30_000;
const MOST_FETCH_BYTES = 512 * 1024;

interface Place {
  readonly position: number;
  readonly mark: Mark | null;
}

export async function liveTopic(link: Link, topic: string, options: ReadOptions): Promise<LiveSource> {
  const { log } = options;
  const countPartitions = async () => {
    const count = (await partitionCounts(link, [topic])).get(topic);
    if (count === undefined) throw new BicistreamError("INPUT_MISSING", `The topic ${topic} does not exist.`);
    return count;
  };
  let partitions = await countPartitions();
  const nameOf = (partition: number) => `topic/${topic}/${partition}`;

  /** Each reader has its own link, because a fetch that waits for records blocks its connection. */
  async function openReader(partition: number, places: Places, signal: AbortSignal): Promise<PartitionReader> {
    const start = await startOffset(link, topic, partition);
    const { position = start, mark = null } = places.get<Place>(nameOf(partition)) ?? {};
    if (position < start) {
      const lost = `${topic}, partition ${partition}, dropped ${counted(start - position, "offset")} before they were read`;
      log.warn(`${lost}, so their trips are missing. Give the topic a longer retention.`);
    }
    const reader = new PartitionReader(new Link(link.client, signal), topic, partition, Math.max(position, start));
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

  async function* steps(places: Places, signal: AbortSignal): AsyncGenerator<Step> {
    const messages = new Map<number, MessageReader>();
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
      while (fetches.size < partitions) begin(await openReader(fetches.size, places, signal));
      const { reader, records } = yield* orQuiet(Promise.race(fetches.values()));
      const { partition, position, mark } = reader;
      begin(reader);
      if (records.length === 0) continue;
      const own = entry(
        messages,
        partition,
        () => new MessageReader(`${topic}/${partition}`, { ...options, userKey: places.get(USER_KEY) }),
      );
      const found = records.flatMap((record) => own.read(record));
      places.set(nameOf(partition), { position, mark } satisfies Place);
      yield found;
    }
  }

  return { steps, trouble: null };
}
