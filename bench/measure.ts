import { spawn } from "node:child_process";
import { once } from "node:events";
import { text } from "node:stream/consumers";
import { fileURLToPath } from "node:url";
import { cpuS, peakMb, tree } from "./process-tree.ts";

export type Command = [program: string, ...args: string[]];

export interface Measurement {
  seconds: number;
  cpuS: number;
  /** The memory of the process and all its descendants together. */
  peakMb: number;
}

const LOOK_MS = 20;
/** Listing a JVM's threads at every look would take CPU from the process that is being timed. */
const LOOKS_PER_LISTING = 10;

const main = fileURLToPath(new URL("../dist/cli/main.js", import.meta.url));
export const bicistream = (...args: string[]): Command => [process.execPath, main, ...args];

/** Runs a command from start to exit, and throws unless it succeeds. */
export async function measure([program, ...args]: Command): Promise<Measurement> {
  const startMs = performance.now();
  const child = spawn(program, args, { stdio: ["ignore", "ignore", "pipe"] });
  const log = text(child.stderr);
  const most = { cpuS: 0, peakMb: 0 };
  let pids: number[] = [];
  let looks = 0;
  const looking = setInterval(() => {
    if (looks++ % LOOKS_PER_LISTING === 0) pids = tree(child.pid!);
    most.peakMb = Math.max(most.peakMb, peakMb(pids));
    most.cpuS = Math.max(most.cpuS, cpuS(pids));
  }, LOOK_MS);
  const [code, signal] = await once(child, "exit").finally(() => clearInterval(looking));
  const seconds = (performance.now() - startMs) / 1000;
  if (code !== 0)
    throw new Error(`${program} ${args.join(" ")} ended with ${code ?? signal}:\n${(await log).slice(-4000)}`);
  return { seconds, ...most };
}
