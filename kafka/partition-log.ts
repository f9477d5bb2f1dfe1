import type { Link } from "./link.ts";
import { endOffset, type Isolation, type Mark, startOffset } from "./offsets.ts";
import { holds, PartitionReader } from "./partition-reader.ts";

export type LogReader = Pick<PartitionReader, "nextBatches" | "position" | "end" | "mark">;

/** One partition, as the stages need it. It is an interface so that a simulation can lose and repeat records. */
export interface PartitionLog {
  readonly topic: string;
  readonly partition: number;
  /** The reader throws `LostTail` if the log loses the marked batch, or anything that the reader has read since. */
  reader(from: number, mark: Mark | null): LogReader;
  /** The log's first offset. It is above 0 once retention has dropped records. */
  start(): Promise<number>;
  end(isolation: Isolation): Promise<number>;
  holds(mark: Mark | null): Promise<boolean>;
}

export const partitionLog = (link: Link, topic: string, partition: number): PartitionLog => ({
  topic,
  partition,
  reader: (from, mark) => Object.assign(new PartitionReader(link, topic, partition, from), { mark }),
  start: () => startOffset(link, topic, partition),
  end: (isolation) => endOffset(link, topic, partition, isolation),
  holds: async (mark) => mark === null || holds(link, topic, partition, mark),
});
