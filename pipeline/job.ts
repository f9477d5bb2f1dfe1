import type { Observable } from "rxjs";
import type { Log } from "../common/log.ts";
import type { Pace } from "../domain/pace.ts";
import type { Vitals } from "../domain/vitals.ts";
import type { Warning } from "../domain/warning.ts";
import type { Batch } from "../producers/feed.ts";
import type { Source } from "../producers/input/input.ts";
import type { Store } from "../state/store/store.ts";
import type { Totals } from "../state/totals.ts";
import type { Counting } from "./options/counting.ts";
import type { LevelOptions } from "./options/shared.ts";

/** Describes a replay from files to totals. The embedded mode and the Kafka mode both take it. */
export interface Job extends Counting {
  readonly sources: readonly Source[];
  /** The warnings that arose while the files were opened. */
  readonly warnings: readonly Warning[];
  /** Holds the part of the fold that does not fit in memory. */
  readonly store: Store;
  readonly levels: LevelOptions;
  readonly pace: Pace;
  readonly simulated: boolean;
  readonly vitals: Vitals;
  readonly log: Log;
  /** Ends the job early. */
  readonly signal: AbortSignal;
  readonly onBatch: (batch: Batch) => void;
}

/** Receives the totals after each change, and resolves when it has handled the last change. */
export type Consumer<Outcome> = (changes: Observable<Totals>) => Promise<Outcome>;
