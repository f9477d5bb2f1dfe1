import assert from "node:assert";
import { on } from "node:events";
import { existsSync, statSync } from "node:fs";
import { availableParallelism } from "node:os";
import { setImmediate as breathe } from "node:timers/promises";
import { Worker } from "node:worker_threads";
import { assetPath } from "../../common/assets.ts";
import { BicistreamError, type ErrorCode } from "../../domain/errors.ts";
import { TRIP_KEYS } from "../../domain/station.ts";
import type { FileOptions, InputFile } from "../../producers/input/input.ts";
import type { Survey } from "../../producers/input/rows/trip-survey.ts";
import type { ReadingNotes } from "../../producers/replay/intake.ts";
import type { FileReading } from "../../producers/replay/timeline.ts";
import { type PackedFacts, unpack } from "./packed-facts.ts";

export interface ReaderOrders extends FileOptions {
  readonly paths: readonly string[];
  readonly stations?: readonly string[];
}

export type ReaderNews =
  | { readonly packed: PackedFacts; readonly progress: number }
  | { readonly notes: ReadingNotes }
  | { readonly code: ErrorCode; readonly message: string };

/**
 * The messages to the thread. The surveys of the tables are sent once, by file name. After that, "taken" is sent for
 * each step that the main thread has received.
 */
export type ToReader = ReadonlyMap<string, Survey | undefined> | "taken";

/** A smaller input can be read in less time than a thread takes to start. */
const LEAST_BYTES = 5_000_000;
/** Rows are garbage as soon as they are copied into columns, so V8's usual 48 MB for young objects gains little. */
const THREAD_LIMITS = { maxYoungGenerationSizeMb: 12 };

/**
 * Starts a thread that reads the files, and returns the same timeline as `asRead` gives. Returns null if a thread would
 * not be faster, or if a path is a pipe: the thread opens the paths again, and a pipe can be read only once.
 */
export function readInThread(paths: readonly string[], options: Omit<ReaderOrders, "paths">): FileReading | null {
  const { stations = [] } = options;
  const bytes = paths.reduce((sum, path) => sum + bytesAt(path), 0);
  if (!(bytes >= LEAST_BYTES) || availableParallelism() < 2) return null;
  if (stations.some((path) => Number.isNaN(bytesAt(path)))) return null;
  // Only commands read in a thread, and all of their options are plain data.
  const workerData: ReaderOrders = { ...options, paths };
  const thread = new Worker(assetPath("dist/cli/reader-thread.js"), { workerData, resourceLimits: THREAD_LIMITS });
  return readingOf(thread, on(thread, "message") as AsyncIterable<[ReaderNews]>);
}

/** The size of a file. It is Infinity for a folder, which may hold any amount, and NaN for anything else. */
function bytesAt(path: string): number {
  const found = path === "-" || path.startsWith("/dev/") || !existsSync(path) ? null : statSync(path);
  return found?.isDirectory() ? Infinity : found?.isFile() ? found.size : Number.NaN;
}

function readingOf(thread: Worker, messages: AsyncIterable<[ReaderNews]>): FileReading {
  let notes: ReadingNotes | undefined;
  let unconfirmed: readonly InputFile[] = [];
  async function* steps() {
    try {
      for await (const [news] of messages) {
        if ("code" in news) throw new BicistreamError(news.code, news.message);
        // The thread has opened the files again. If they are still as we found them, it has found the same.
        for (const source of unconfirmed) await source.confirm();
        unconfirmed = [];
        if ("notes" in news) {
          notes = news.notes;
          return;
        }
        thread.postMessage("taken");
        yield { facts: unpack(news.packed), progress: news.progress };
        // Node.js delivers up to a thousand messages in a row. Timers, Ctrl-C and V8's own tasks would wait for seconds.
        await breathe();
      }
    } finally {
      // The thread holds every trip id. Its memory is freed before the last windows close, which also takes much.
      await thread.terminate();
    }
  }
  const share = (sources: readonly InputFile[]) => {
    // The thread has its own dictionary of text ids, which agrees with ours only if each key is its id's hash.
    if (TRIP_KEYS.hasCollisions) {
      void thread.terminate();
      return false;
    }
    unconfirmed = sources;
    const surveys = new Map<string, Survey | undefined>();
    // Two members of a zip can have the same name. The thread gets no survey for that name, and makes its own.
    for (const { name, survey } of sources) surveys.set(name, surveys.has(name) ? undefined : survey);
    thread.postMessage(surveys satisfies ToReader);
    return true;
  };
  return { timeline: steps(), share, notes: () => notes ?? assert.fail("The thread sends its notes last.") };
}
