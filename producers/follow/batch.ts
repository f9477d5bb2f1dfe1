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
 * remembers every id, and would grow without limit.
 */
export function liveBatch(rows: readonly Row[], { file, streamMs, duplicates = 0, progress }: BatchSetting): Batch {
  const facts = new Intake().take(rows, file);
  if (duplicates > 0) facts.push({ kind: "duplicates", count: duplicates });
  const pace = progress === undefined ? { progress: null, speed: 1 } : { progress, speed: null };
  return { facts, tick: { kind: "tick", replay: null, streamMs, closesAll: true, ended: false, ...pace } };
}
