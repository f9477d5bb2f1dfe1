import { setMaxListeners } from "node:events";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pino } from "pino";
import { aborted } from "../common/tasks.ts";
import { BicistreamError } from "../domain/errors.ts";
import { Vitals } from "../domain/vitals.ts";
import type { Context } from "../pipeline/context.ts";
import type { Totals } from "../state/totals.ts";
import { checkWatchOptions } from "./check-options.ts";
import { type Tables, tablesOf } from "./tables.ts";
import { type Ending, endingOf, withUpdates } from "./updates.ts";
import type { Watch, WatchOptions } from "./watch-types.ts";

const NOTHING: Ending = {
  ledger: { read: 0, counted: 0, filtered: 0, duplicates: 0, rejected: 0 },
  warnings: [],
  tables: {},
  implausibleDurations: 0,
};

/** Follows the address of a GBFS feed, or the trips in a growing file or a folder, with no broker. */
export function watch(source: string, options: WatchOptions = {}): Watch {
  const stopper = new AbortController();
  setMaxListeners(0, stopper.signal);
  let latest: Totals | null = null;
  let lastTables: Tables = {};

  const running = withUpdates({}, async (emit) => {
    const checked = checkWatchOptions(source, options);
    const { log = pino({ enabled: false }), signal, port, interval = 10, headers = {} } = checked;
    const cleanUps: (() => unknown)[] = [];
    const context: Context = {
      log,
      vitals: new Vitals(),
      signal: stopper.signal,
      defer: (cleanUp) => cleanUps.unshift(cleanUp),
      observer: {
        progress: () => () => {},
        alerts() {},
        dashboardOpened: (url) => log.info({ url }, `The dashboard is at ${url}`),
        changed(totals) {
          latest = totals;
          emit(totals);
        },
      },
    };
    const stopping = signal && aborted(signal).subscribe(() => stopper.abort());
    try {
      const { watchSource } = await import("../pipeline/watch-source.ts");
      const out = checked.out ?? (await temporaryFolder(context));
      const header = Object.entries(headers).map(([name, value]) => `${name}: ${value}`);
      const dashboard = { serve: port !== undefined, host: "127.0.0.1" };
      // `name` is for Kafka and `notifyAfter` is for notices. This watcher uses neither, but the type needs them.
      const all = { ...checked, ...dashboard, out, interval, header, name: "", notifyAfter: 0 };
      await watchSource(context, all, source).catch((error: unknown) => {
        // Being stopped is a watcher's ordinary end, even while it still waits for its feed.
        if (error instanceof BicistreamError || !stopper.signal.aborted) throw error;
      });
      const ending = latest ? endingOf(latest) : NOTHING;
      lastTables = ending.tables;
      return ending;
    } finally {
      latest = null;
      stopping?.unsubscribe();
      stopper.abort();
      for (const cleanUp of cleanUps)
        await (async () => cleanUp())().catch((err) => log.debug({ err }, "A clean-up failed"));
    }
  });

  return {
    ...running,
    currentTables: () => (latest ? tablesOf(latest) : lastTables),
    stop() {
      stopper.abort();
      return running.done;
    },
  };
}

async function temporaryFolder({ defer }: Context): Promise<string> {
  const folder = await mkdtemp(join(tmpdir(), "bicistream-watch-"));
  defer(() => rm(folder, { recursive: true, force: true }));
  return folder;
}
