import { execFileSync, spawnSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { classPath, quiet } from "../test/support/java/toolchain.ts";
import { bicistream } from "./measure.ts";
import type { Lane, Runner } from "./race.ts";

const peers = fileURLToPath(new URL("peers", import.meta.url));
export const peerFile = (name: string) => join(peers, name);
export const installPeers = "`pip install -r bench/peers/requirements.txt`";

export const ours = (label: string, file: string, ...options: string[]): Runner => ({
  label,
  command: ({ out }) => bicistream("run", file, "--out", out, ...options),
});

export const oursThroughKafka = (label: string, file: string, brokers: string, ...options: string[]): Runner => ({
  label,
  command: (lane) => ours(label, file, "--brokers", brokers, "--name", lane.name, ...options).command(lane),
});

export const duckDb = (file: string, script = "with-duckdb.py") => pythonPeer("DuckDB", "duckdb", script, file);
export const spark = (file: string) => pythonPeer("Spark", "pyspark", "with-spark.py", file);

/** Undefined when its package is not installed. */
function pythonPeer(label: string, pip: string, script: string, file: string): Runner | undefined {
  const ask = `import sys, importlib.metadata as m; print(sys.executable, m.version("${pip}"), sep="\\n")`;
  const answer = spawnSync("python3", ["-c", ask], { encoding: "utf8" });
  if (answer.status !== 0) return undefined;
  // We call the interpreter directly, since a version manager's wrapper would add to the peer's time.
  const [python, version] = answer.stdout.split("\n");
  return { label: `${label} ${version}`, command: ({ out }) => [python!, "-B", peerFile(script), file, out] };
}

export async function kafkaStreams(file: string, brokers: string): Promise<Runner & { writeHours(lane: Lane): void }> {
  // With these settings it is faster than with the JVM's defaults, and needs a third of the memory.
  const java = [quiet, "-XX:+UseParallelGC", "-Xmx1g", "-cp", await classPath(peers)];
  return {
    label: "Kafka Streams",
    command: ({ name, out }) => ["java", ...java, "HourlyCounts", file, brokers, name, join(out, "state")],
    writeHours({ name, out }) {
      mkdirSync(out, { recursive: true });
      const csv = execFileSync("java", [...java, "PrintHours", brokers, name], { maxBuffer: 2 ** 30 });
      writeFileSync(join(out, "station-hours.csv"), csv);
    },
  };
}
