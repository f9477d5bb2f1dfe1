/** A partition that can lose, repeat, cut and damage what was committed to it. */
import { BatchReader } from "../../kafka/batch-reader.ts";
import { DamagedBatch } from "../../kafka/damage.ts";
import { LostTail } from "../../kafka/offsets.ts";

let stamps = 0;

/** An outbox's records for one partition, with their headers. */
export function recordsIn(outbox, topic: string, partition: number) {
  return (outbox.batches.get(topic)?.get(partition) ?? []).flatMap((batch) =>
    [...BatchReader.split(batch.seal({ transactionalId: null, producerId: "1", producerEpoch: 0 }, 0))].flatMap(
      (sealed) => [...sealed.records(0)],
    ),
  );
}

export class Log {
  /** Each entry is a batch of its own. An `aborted` or `damaged` entry still uses its offset. */
  entries = [];

  constructor(
    readonly topic: string,
    readonly partition: number,
    private readonly random,
  ) {}

  append(records, aborted = false) {
    for (const record of records) this.entries.push({ record, aborted, stamp: String(++stamps) });
  }

  holds(mark) {
    return mark === null || this.entries[mark.offset]?.stamp === mark.stamp;
  }

  /** The first entry is spared: the tests put another producer's record there, which nobody could send again. */
  harm(fault: string) {
    const at = 1 + this.random.below(Math.max(1, this.entries.length - 1));
    const some = this.entries.slice(at, at + 1 + this.random.below(20));
    if (fault === "cuts the tail of") this.entries.splice(at);
    else if (fault === "damages a batch of") Object.assign(some[0] ?? {}, { damaged: true });
    else this.append(some.map(({ record }) => record));
  }

  /**
   * The log as one process sees it. A fetch that may wait is answered when records come, or when all stages are idle.
   */
  seenBy(ask, step: string) {
    const { topic, partition } = this;
    return {
      topic,
      partition,
      start: async () => 0,
      end: async () => this.entries.length,
      holds: async (mark) => this.holds(mark),
      reader: (position, mark) => {
        const hasNews = () => reader.position < this.entries.length || !this.holds(reader.mark);
        const reader = {
          ...{ position, mark, end: 0 },
          nextBatches: (waitMs) => ask(step, () => this.#fetch(reader), waitMs === 0 ? undefined : hasNews),
        };
        return reader;
      },
    };
  }

  #fetch(reader) {
    const { topic, partition, entries } = this;
    if (!this.holds(reader.mark) || reader.position > entries.length) throw new LostTail(topic, partition);
    if (entries[reader.position]?.damaged)
      throw new DamagedBatch(topic, partition, reader.position, reader.position + 1);
    const found = [];
    for (let left = 1 + this.random.below(40); left > 0 && entries[reader.position]?.damaged === undefined; left--) {
      const offset = reader.position;
      if (offset === entries.length) break;
      const { record, aborted, stamp } = entries[offset];
      if (!aborted) {
        const { key, value, memory, valueAt, valueLength } = record;
        found.push({ offset, key, value, memory, valueAt, valueLength, header: (name) => record.header(name) });
      }
      Object.assign(reader, { position: offset + 1, mark: { offset, stamp } });
    }
    reader.end = entries.length;
    return [found];
  }
}
