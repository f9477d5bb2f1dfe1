import type { Warning } from "./warning.ts";

/** What only the producer of a replay knows. Through Kafka it is part of the replay's record in `NAME.control`. */
export interface ReplayNotes {
  readonly id: string;
  readonly ended: boolean;
  /** Through Kafka, the number of its facts that have been published. */
  readonly published?: number;
  /** Once it has ended: the hours, counted from 1970, in which its trips start, before any filter. */
  readonly hours: readonly number[];
  readonly warnings?: readonly Warning[];
}
