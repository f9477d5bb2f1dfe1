import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";
import type { Command } from "./measure.ts";

export interface Serving {
  readonly child: ChildProcess;
  readonly url: string;
  /** From its start until the first good answer. */
  readonly seconds: number;
  stop(): Promise<unknown>;
}

/** Starts a command that serves, and asks for a path until `isReady` accepts the answer. */
export async function serve(
  [program, ...args]: Command,
  path: string,
  isReady: (answer: string) => boolean,
): Promise<Serving> {
  const startMs = performance.now();
  const child = spawn(program, [...args, "--port", "0"], { stdio: ["ignore", "ignore", "pipe"] });
  const closed = once(child, "close");
  let log = "";
  createInterface(child.stderr).on("line", (line) => (log += `${line}\n`));
  for (; child.exitCode === null; await sleep(10)) {
    const url = /"url":"([^"]+?)\/?"/.exec(log)?.[1];
    if (!url || !isReady(await (await fetch(url + path)).text())) continue;
    const stop = () => Promise.all([child.kill("SIGTERM"), closed]);
    return { child, url, seconds: (performance.now() - startMs) / 1000, stop };
  }
  throw new Error(`${args.join(" ")} ended before it served:\n${log}`);
}
