import type { Row } from "../../domain/row.ts";
import type { Batch } from "../feed.ts";
import { Intake } from "../replay/intake.ts";

export interface BatchSetting {
  readonly file: string;
  readonly streamMs: number;
  /** How many rows were dropped before these. */
  readonly duplicates?: number;
  /** Only earlier readings, which a watcher takes in before its feed, have one. */
  readonly progress?: number;
}

/** Rows of a source that has no end. Each batch has an intake of its own, since one remembers every id. */
export function liveBatch(rows: readonly Row[], { file, streamMs, duplicates = 0, progress }: BatchSetting): Batch {
  const facts = new Intake().take(rows, file);
  if (duplicates > 0) facts.push({ kind: "duplicates", count: duplicates });
  const pace = progress === undefined ? { progress: null, speed: 1 } : { progress, speed: null };
  return { facts, tick: { kind: "tick", replay: null, streamMs, closesAll: true, ended: false, ...pace } };
}
