// Reads a process and its descendants from Linux's /proc. A process that has just ended counts as empty.
import { readdirSync, readFileSync } from "node:fs";

const TICKS_PER_S = 100;

export function tree(pid: number): number[] {
  const threads = unlessGone(() => readdirSync(`/proc/${pid}/task`)) ?? [];
  const children = threads.flatMap((thread) => read(pid, `task/${thread}/children`).match(/\d+/g) ?? []);
  return [pid, ...children.map(Number).flatMap(tree)];
}

/** Adds up each process's highest resident size so far. So it also sees a peak between two samples. */
export function peakMb(pids: number[]): number {
  return sum(pids.map((pid) => (Number(/VmHWM:\s*(\d+)/.exec(read(pid, "status"))?.[1] ?? 0) * 1024) / 1e6));
}

/** User and system time, with that of children who have ended. */
export function cpuS(pids: number[]): number {
  const ticks = (pid: number) => read(pid, "stat").split(") ")[1]?.split(" ").slice(11, 15).map(Number) ?? [];
  return sum(pids.flatMap(ticks)) / TICKS_PER_S;
}

const sum = (values: number[]) => values.reduce((total, value) => total + value, 0);
const read = (pid: number, file: string) => unlessGone(() => readFileSync(`/proc/${pid}/${file}`, "utf8")) ?? "";

function unlessGone<T>(look: () => T): T | undefined {
  try {
    return look();
  } catch (error) {
    if (["ENOENT", "ESRCH"].includes((error as NodeJS.ErrnoException).code ?? "")) return undefined;
    throw error;
  }
}
