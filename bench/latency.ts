// Times a feed's reply all the way to the browsers' event: npx tsx bench/latency.ts [POLLS] [embedded|kafka]
import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { assetPath } from "../common/assets.ts";
import { startCluster } from "../test/support/broker/jvm.ts";
import { hasJava, quiet } from "../test/support/java/toolchain.ts";
import { CLIENTS, Probe, STATIONS } from "./latency-probe.ts";
import { hardware } from "./markdown.ts";

const POLLS = Number(process.argv[2] ?? 100);
const folder = mkdtempSync(join(tmpdir(), "bicistream-latency-"));
const children: ChildProcess[] = [];

/** Resolves with the address that the command logs. It never resolves for a command that has no server. */
function start(...args: string[]): Promise<string> {
  const child = spawn(process.execPath, [assetPath("dist/cli/main.js"), ...args], {
    cwd: folder,
    stdio: ["ignore", "ignore", "pipe"],
  });
  children.push(child);
  let lastLine = "";
  return new Promise((resolve, reject) => {
    child.on("close", () => child.killed || reject(new Error(`${args[0]} ended early: ${lastLine}`)));
    createInterface(child.stderr).on("line", (line) => {
      lastLine = line;
      const url = /"url":"([^"]+)"/.exec(line)?.[1];
      if (url) resolve(url);
    });
  });
}

async function stopAll(): Promise<void> {
  await Promise.all(children.splice(0).map((child) => child.kill("SIGKILL") && once(child, "close")));
}

async function report(mode: string, targetMs: number, serve: (feedUrl: string) => Promise<string>): Promise<void> {
  const probe = await Probe.start();
  try {
    const delays = (await probe.delaysMs(await serve(probe.feedUrl), POLLS)).sort((a, b) => a - b);
    const [median, p99, slowest] = [0.5, 0.99, 1].map((share) => delays[Math.ceil(share * delays.length) - 1]!);
    const figures = [median!, p99!, slowest!].map((ms) => ms.toFixed(0)).join(" | ");
    console.log(`| ${mode} | ${figures} | under ${targetMs} | ${p99! < targetMs ? "yes" : "**no**"} |`);
  } finally {
    await stopAll();
    await probe.close();
  }
}

async function throughKafka(): Promise<void> {
  if (!hasJava()) return console.log("\n**Skipped:** Kafka, for want of a JDK and Maven.");
  const cluster = await startCluster({ jvmOptions: ["-Xmx1g", quiet] });
  const kafka = ["--brokers", cluster.brokers];
  await report("Through Kafka", 150, (feedUrl) =>
    Promise.race([
      start("watch", feedUrl, "--interval", "1", ...kafka),
      start("process", ...kafka),
      start("monitor", "--port", "0", ...kafka),
    ]),
  ).finally(cluster.stop);
}

console.log(
  `${STATIONS} simulated stations that all change at each of ${POLLS} polls, ${CLIENTS} clients on loopback.`,
);
console.log(`${hardware()}\n`);
console.log("| Poll to event | Median ms | p99 ms | Slowest ms | Target for p99 | Met |\n|---|--:|--:|--:|---|---|");
try {
  if (process.argv[3] !== "kafka") {
    await report("Embedded", 250, (feedUrl) => start("watch", feedUrl, "--interval", "1", "--port", "0"));
  }
  if (process.argv[3] !== "embedded") await throughKafka();
} finally {
  rmSync(folder, { recursive: true, force: true });
}
