import { tickAt } from "../../domain/event.ts";
import type { Row } from "../../domain/row.ts";
import type { Batch } from "../feed.ts";
import { Intake } from "../replay/intake.ts";

export interface BatchSetting {
  readonly file: string;
  readonly streamMs: number;
  /** How many duplicate rows were dropped since the last batch. */
  readonly duplicates?: number;
  /** Set only for the earlier readings of `--history`, which a watcher reads before its feed. */
  readonly progress?: number;
}

/**
 * Makes a batch from the rows of a source that has no end. Each batch gets a new `Intake`, because an `Intake`
 * remembers every id, and would grow without limit. A replay's limits do not apply: a watcher would meet the same rows
 * after each restart, and so would stop for good.
 */
export function liveBatch(rows: readonly Row[], { file, streamMs, duplicates = 0, progress }: BatchSetting): Batch {
  const facts = new Intake({ hasLimits: false }).take(rows, file);
  if (duplicates > 0) facts.push({ kind: "duplicates", count: duplicates });
  return { facts, tick: tickAt(streamMs, progress === undefined ? {} : { progress, speed: null }) };
}
