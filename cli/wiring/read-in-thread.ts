import { on } from "node:events";
import { statSync } from "node:fs";
import { availableParallelism } from "node:os";
import { Worker } from "node:worker_threads";
import { assetPath } from "../../domain/assets.ts";
import { BicistreamError, type ErrorCode } from "../../domain/errors.ts";
import type { Source } from "../../producers/input/input.ts";
import { type PackedStep, unpackStep } from "../../producers/replay/packed-step.ts";
import type { Timeline } from "../../producers/replay/timeline.ts";

export interface ReaderOrders {
  readonly paths: readonly string[];
  readonly timeZone: string;
}

export type ReaderNews =
  { readonly step: PackedStep } | { readonly ended: true } | { readonly code: ErrorCode; readonly message: string };

/** Less is read before a thread has started. */
const LEAST_BYTES = 5_000_000;

/** The thread opens the paths itself, which a pipe does not allow. Stock readings cost as much to pass as to read. */
export function isWorthAThread(paths: readonly string[], sources: readonly Source[]): boolean {
  const tripBytes = sources.reduce((sum, { holds, weightBytes }) => sum + (holds === "trips" ? weightBytes : 0), 0);
  const opensAgain = (path: string) => {
    const found = path === "-" || path.startsWith("/dev/") ? undefined : statSync(path, { throwIfNoEntry: false });
    return found?.isFile() || found?.isDirectory();
  };
  return tripBytes >= LEAST_BYTES && availableParallelism() > 1 && paths.every(opensAgain);
}

/** The same timeline as `asRead`, with the parsing, the duplicates and the user codes seen to on another core. */
export async function* readInThread(paths: readonly string[], timeZone: string): Timeline {
  const workerData: ReaderOrders = { paths, timeZone };
  const thread = new Worker(assetPath("dist/cli/reader-thread.js"), { workerData });
  try {
    for await (const [news] of on(thread, "message") as AsyncIterable<[ReaderNews]>) {
      if ("ended" in news) return;
      if ("code" in news) throw new BicistreamError(news.code, news.message);
      thread.postMessage("taken");
      yield unpackStep(news.step);
    }
  } finally {
    void thread.terminate();
  }
}
