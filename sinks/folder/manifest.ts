import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { BicistreamError } from "../../domain/errors.ts";
import type { System } from "../../domain/system.ts";

export const MANIFEST = ".bicistream.json";

/** The version of a result folder's layout and files. */
export const FOLDER_FORMAT = 1;
/** A folder with a live history has a higher version, so that a release that knows only format 1 leaves it alone. */
const HISTORY_FORMAT = 2;

/** The watcher, or the sink of a live pipeline, whose history a folder keeps. */
export interface HistoryMark {
  readonly system: System;
  /** The path of the store, relative to the result folder. */
  readonly state: string;
  /** For a sink, the id of its pipeline. A pipeline that is reset and made again has another id. */
  readonly pipeline?: string;
}

export interface Manifest {
  /** The files that bicistream wrote, by group. No other file is ever replaced or removed. */
  readonly files: Readonly<Record<string, readonly string[]>>;
  readonly history?: HistoryMark | undefined;
}

const OUR_KIND_OF_NAME = /^(?:[\w-]+\/)*[\w-]+\.[a-z]+$/;

export function readManifest(folder: string): Manifest {
  const path = join(folder, MANIFEST);
  if (!existsSync(path)) return { files: {} };
  const text = readFileSync(path, "utf8");
  const refusal = (why: string) => new BicistreamError("FOLDER_UNWRITABLE", `${path} ${why}; use another --out.`);
  let stored: Manifest & { format: number };
  try {
    stored = JSON.parse(text);
    const { format, files, history } = stored;
    if (format <= HISTORY_FORMAT && Object.values(files).every(isList)) return { files, history };
  } catch {
    throw refusal("is damaged");
  }
  throw refusal(stored.format > HISTORY_FORMAT ? "was written by a newer bicistream" : "is damaged");
}

const isList = (names: readonly string[]) => names.every((name) => OUR_KIND_OF_NAME.test(name));

export function manifestText({ files, history }: Manifest): string {
  const sorted = Object.fromEntries(Object.entries(files).map(([group, names]) => [group, names.toSorted()]));
  return `${JSON.stringify({ format: history ? HISTORY_FORMAT : FOLDER_FORMAT, history, files: sorted }, null, 2)}\n`;
}

/**
 * Recognises a live history of format 1, whose watcher left no mark in the manifest. The summary of such a folder has
 * stock readings that are not simulated, no credit, and no list of warnings. Returns the time zone of such a folder,
 * and null for any other.
 */
export function unmarkedHistoryZone(folder: string): string | null {
  const summary = summaryIn(folder);
  const isLive = summary.credit === null && summary.simulated === false && !("warnings" in summary);
  return isLive && Number(summary.stock_readings) > 0 ? String(summary.time_zone) : null;
}

/** What the report of a live pipeline said in Kafka's format 2, whose sinks left no mark. Never edit it. */
const LIVE_REPORT = /Reload it for newer figures|para ver cifras más recientes/;

/** Whether the folder holds a live history that has no mark in its manifest. */
export const holdsUnmarkedHistory = (folder: string): boolean =>
  unmarkedHistoryZone(folder) !== null ||
  (summaryIn(folder).complete === false && LIVE_REPORT.test(textIn(folder, "report.html")));

export const saysComplete = (folder: string): boolean => summaryIn(folder).complete === true;
export const saysSimulated = (folder: string): boolean => summaryIn(folder).simulated === true;

function summaryIn(folder: string): Record<string, unknown> {
  try {
    return { ...JSON.parse(textIn(folder, "summary.json")) };
  } catch {
    return {};
  }
}

const textIn = (folder: string, name: string) =>
  existsSync(join(folder, name)) ? readFileSync(join(folder, name), "utf8") : "";
