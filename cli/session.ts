import { constants } from "node:os";
import { setFlagsFromString } from "node:v8";
import { BicistreamError, messageOf } from "../domain/errors.ts";
import { type Context, openContext } from "../pipeline/context.ts";
import { showPreview } from "./terminal/preview.ts";
import { showAlerts, showProgress } from "./terminal/progress.ts";
import { makeLog, Terminal } from "./terminal/terminal.ts";

/** How long a stage may take to finish its step once it is told to stop. */
const STOP_PATIENCE_MS = 10_000;

/** What every command is given. Its signal aborts on SIGINT and SIGTERM. */
export interface Session extends Context {
  /** Null when standard error is not a terminal. Only pino's JSON lines are then written to it. */
  readonly terminal: Terminal | null;
  /** Declares that, from now on, a stop signal is this command's normal end, so the exit code is 0. */
  runsUntilStopped(): void;
}

/** Runs a command, reports its failure in one sentence, cleans up and exits. */
export async function inSession(
  options: { logLevel: string; name?: string },
  command: (session: Session) => Promise<void>,
): Promise<never> {
  tuneEngine();
  const terminal = process.stderr.isTTY ? new Terminal(process.stderr) : null;
  const log = makeLog(options.logLevel, terminal);
  const stop = new AbortController();
  let signalled = 0;
  let untilStopped = false;
  const codeIfStopped = () => (signalled === 0 || untilStopped ? 0 : 128 + signalled);

  for (const name of ["SIGINT", "SIGTERM"] as const) {
    process.on(name, () => {
      // A second signal makes us exit at once, but not in the first 500 ms: under npm, one Ctrl-C arrives twice.
      if (stop.signal.aborted) return;
      signalled = constants.signals[name];
      stop.abort();
      setTimeout(() => process.exit(codeIfStopped()), STOP_PATIENCE_MS).unref();
      setTimeout(() => process.once(name, () => process.exit(128 + signalled)), 500).unref();
    });
  }

  const context = openContext(
    {
      log,
      signal: stop.signal,
      observer: {
        progress: (calendar) => showProgress(terminal, log, calendar),
        alerts: (news, live) => showAlerts(terminal, log, news, live),
        previewed: showPreview,
        dashboardOpened(url) {
          const note = `The dashboard is at ${url}`;
          if (terminal) terminal.showNote(note);
          else log.info({ url }, note);
        },
      },
    },
    options.name,
  );
  const runsUntilStopped = () => {
    untilStopped ||= !stop.signal.aborted;
  };

  let code: number | undefined;
  try {
    await command({ ...context, terminal, runsUntilStopped });
  } catch (error) {
    if (error instanceof BicistreamError) {
      log.error({ code: error.code }, error.message);
      log.debug({ err: error.cause }, "The cause");
      code = error.code === "USAGE" ? 2 : 1;
    } else if (!stop.signal.aborted) {
      log.error({ err: error }, `bicistream has a fault: ${messageOf(error)}`);
      code = 1;
    }
  }
  terminal?.showStatus("");
  terminal?.showNote("");
  await context.cleanUp();
  await new Promise((flushed) => process.stdout.write("", flushed));
  process.exit(code ?? codeIfStopped());
}

/**
 * Settings for V8, each with the delay after which it is applied. None is applied at the start: once a setting has
 * changed, Node.js can no longer use the compiled code that it ships for its own modules, and they take twice as long
 * to load.
 */
const SETTINGS = [
  // On two cores the optimising compiler competes with our threads, and inlining much costs more than it gains.
  { afterMs: 400, flags: "--max-inlined-bytecode-size-cumulative=250" },
  // A block of trips often survives one minor collection. V8 would then allocate all later trips in the old heap.
  { afterMs: 400, flags: "--no-allocation-site-pretenuring" },
  // On a machine with much memory, V8 lets the heap grow to four times what is in use. Most of our memory would then be
  // days that have left the cache. A short run has no such days, and is faster without the extra collections.
  { afterMs: 3000, flags: "--heap-growing-percent=35" },
  // A command that is still running now may run for years, and then memory matters more than a little time.
  { afterMs: 30_000, flags: "--heap-growing-percent=25" },
];

/** Only the command calls this. The API runs in its caller's process, whose settings we must not change. */
export function tuneEngine(): void {
  for (const { afterMs, flags } of SETTINGS) setTimeout(() => setFlagsFromString(flags), afterMs).unref();
}
