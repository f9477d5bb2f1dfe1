import { type ChildProcess, fork } from "node:child_process";
import { once } from "node:events";
import { assetPath } from "../../common/assets.ts";
import type { Log } from "../../common/log.ts";
import { aborted } from "../../common/tasks.ts";
import { BicistreamError, type ErrorCode } from "../../domain/errors.ts";
import type { Connection } from "../../kafka/client.ts";

/** What a worker must do. It is sent over the child's IPC channel, so that no password is on a command line. */
export interface Orders {
  readonly connection: Connection;
  readonly name: string;
  /** The files of `--analysis`, which each worker loads for itself. */
  readonly analysis: readonly string[];
}

export type Report =
  | { readonly level: "debug" | "warn"; readonly message: string; readonly fields: object }
  | { readonly code: ErrorCode; readonly message: string };

const MOST_RESTARTS = 10;

/** The processor processes of `run`. They start at once, and leave the group when `run` ends, even if it fails. */
export class Workers {
  readonly #children: ChildProcess[];
  readonly #log: Log;
  #restarts = 0;

  constructor(count: number, log: Log) {
    this.#log = log;
    this.#children = Array.from({ length: count }, spawn);
  }

  /** Keeps the workers running until the signal aborts. A killed worker is replaced; a reported error ends the run. */
  async run(orders: Orders, signal: AbortSignal): Promise<void> {
    await Promise.all(this.#children.map((child) => this.#supervise(child, orders, signal)));
  }

  async #supervise(child: ChildProcess, orders: Orders, signal: AbortSignal): Promise<void> {
    let failure: BicistreamError | undefined;
    child.on("message", (report: Report) => {
      if ("code" in report) failure = new BicistreamError(report.code, report.message);
      else this.#log[report.level]({ ...report.fields, worker: child.pid }, report.message);
    });
    child.send(orders, () => {});
    const stopping = aborted(signal).subscribe(() => child.connected && child.disconnect());
    if (child.exitCode === null && child.signalCode === null) await once(child, "exit");
    stopping.unsubscribe();
    if (signal.aborted) return;
    if (failure) throw failure;
    const how = child.signalCode ?? `exit code ${child.exitCode}`;
    if (++this.#restarts > MOST_RESTARTS) throw new BicistreamError("WORKER_FAILED", `Processors keep dying (${how}).`);
    this.#log.warn(`A processor died (${how}); starting another.`);
    await this.#supervise(spawn(), orders, signal);
  }
}

/** With more room for young objects, most of a block of trips is already garbage when V8 would have to copy it. */
const NODE_OPTIONS = ["--min-semi-space-size=48", "--max-semi-space-size=48"];

const spawn = () =>
  fork(assetPath("dist/cli/worker.js"), {
    execArgv: [...process.execArgv, ...NODE_OPTIONS],
    stdio: ["ignore", "ignore", "inherit", "ipc"],
  });
