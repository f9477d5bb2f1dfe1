/**
 * The one pipeline. Every command that counts, and the API, chooses a source, a transport and outputs, and calls `run`.
 *
 *     files, live trips or a feed ─► embedded or Kafka ─► files, notices, dashboard, API
 */

import type { Pace } from "../domain/event.ts";
import type { Catalogue } from "../domain/station.ts";
import type { System } from "../domain/system.ts";
import type { Warning } from "../domain/warning.ts";
import { refuseFinerWindows } from "../domain/window.ts";
import type { Batch, Batches } from "../producers/batches.ts";
import type { Position } from "../producers/follow/step.ts";
import type { InputFile } from "../producers/input/source.ts";
import type { FileReading } from "../producers/replay/timeline.ts";
import type { Totals } from "../state/totals.ts";
import type { Counting } from "./options/counting.ts";
import type { Outputs } from "./outputs/outputs.ts";

/** Making a source checks its options. So wrong usage is found before anything is read, created or published. */
export interface Source {
  readonly kind: OpenSource["kind"];
  /** Finds the source's system and how it is counted. `onWait` is called if that has to wait for a server. */
  open(held: Held, onWait: () => Promise<unknown>): Promise<OpenSource>;
}

/** What a transport holds from earlier runs. A source goes on with it, wherever its options are silent. */
export interface Held {
  readonly system: System | null;
  /** The zone in which days are cut. A history may have one before it has a system. */
  readonly timeZone: string | null;
  /** The station list that was last given. */
  readonly catalogue: Catalogue | undefined;
}

export const NOTHING_HELD: Held = { system: null, timeZone: null, catalogue: undefined };

export type OpenSource = OpenFiles | OpenLive;

/** A fixed set of files. They always give the same facts in the same order, so a fact's number is its position. */
export interface OpenFiles extends Counting {
  readonly kind: "files";
  readonly files: readonly InputFile[];
  /** The warnings that arose while the files were opened. */
  readonly warnings: readonly Warning[];
  readonly simulated: boolean;
  /** The dashboard may change it while the replay runs. */
  readonly pace: Pace;
  /** A paced replay plays everything before this time at full speed. */
  readonly startAtMs: number | undefined;
  /** The options with which the files are read, as JSON. */
  readonly readWith: string;
  /** Set if another thread already reads the files. */
  readonly reading: FileReading | null;
  onBatch(batch: Batch): void;
}

/** A source with no end: live trips, or a GBFS feed. */
export interface OpenLive extends Counting {
  readonly kind: "trips" | "feed";
  /** Gives the batches from a position on. The transport commits the position's changes together with each batch. */
  batches(start: LiveStart): Batches;
}

export interface LiveStart {
  readonly position: Position;
  /** Whether no trip has been counted yet. */
  readonly isNew: boolean;
  /** Earlier days were dropped from the history. */
  readonly keptFromMs?: number;
  /** The names of the windows that the history or the pipeline counts. */
  readonly windows: readonly string[];
  /** The stations that a feed had when it was last polled. */
  readonly stations: Iterable<string>;
}

/** Takes a source's batches through the processors to the fold. */
export interface Transport {
  /** It creates nothing, so that a source which cannot be opened leaves nothing behind. */
  held(kind: Source["kind"], outputs: Outputs): Promise<Held>;
  /**
   * Lets the outputs follow the fold until the source ends or the work is stopped. Returns the last totals, or null if
   * there are none in this process.
   */
  carry(source: OpenSource, outputs: Outputs): Promise<Totals | null>;
}

export function checkWindowsFit(windows: readonly string[] | undefined, { files }: OpenFiles): void {
  for (const { name, hourlyStarts } of files) if (hourlyStarts) refuseFinerWindows(windows, name);
}

/** Returns the totals that the outputs show in the end, or null if they were left as they were. */
export async function run(source: Source, transport: Transport, outputs: Outputs): Promise<Totals | null> {
  const held = await transport.held(source.kind, outputs);
  // The server starts early if the source is down, so that it can show what we are waiting for.
  const opened = await source.open(held, () => outputs.serve());
  if (opened.kind === "files") {
    checkWindowsFit(opened.settings.windows, opened);
    await outputs.prepareReplay(opened);
  }
  return outputs.finish(await transport.carry(opened, outputs));
}
