import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { freePort } from "../../test/support/broker/ports.ts";
import type { Case, Figure } from "../findings.ts";
import { bicistream } from "../measure.ts";
import { cpuS, tree } from "../process-tree.ts";
import { race } from "../race.ts";
import { oursThroughKafka } from "../runners.ts";

/** Long enough to read a month's history and collect the garbage of doing so. */
const SETTLE_S = 20;
const WATCH_S = 30;

export const idle: Case = {
  title: `Idle for ${WATCH_S} s, after a month's replay`,
  needsJava: true,
  async run(workspace) {
    const [file, brokers] = [await workspace.trips("month"), await workspace.brokers()];
    const [{ name, out }] = await race(workspace, [oursThroughKafka("the month", file, brokers)], { runs: 1 });
    const children: ChildProcess[] = [];
    const watch = async (stage: string, ...options: string[]): Promise<Figure> => {
      const port = String(await freePort());
      const [node, ...args] = bicistream(stage, "--brokers", brokers, "--name", name, "--port", port, ...options);
      const child = spawn(node, args, { stdio: "ignore" });
      children.push(child);
      await sleep(SETTLE_S * 1000);
      const before = cpuS(tree(child.pid!));
      await sleep(WATCH_S * 1000);
      const usedS = cpuS(tree(child.pid!)) - before;
      // A stage that has died or hung uses no CPU, so we check that each one still works.
      const health = await fetch(`http://127.0.0.1:${port}/healthz`).catch(() => undefined);
      if (!health?.ok) throw new Error(`The idle ${stage} is not healthy`);
      return { what: `Share of a core: \`${stage}\``, value: (100 * usedS) / WATCH_S, unit: "%", atMost: 2 };
    };
    try {
      return { figures: await Promise.all([watch("process"), watch("sink", "--out", out), watch("monitor")]) };
    } finally {
      await Promise.all(children.map((child) => child.kill() && once(child, "exit")));
    }
  },
};
