/** `npm run chaos`: seeded kills, freezes and broker restarts during full-month replays on three brokers. */
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { isDeepStrictEqual, parseArgs } from "node:util";
import { startCluster } from "../support/broker/jvm.ts";
import { cleanUp, scratchFolder, start } from "../support/cli.ts";
import { readFolder } from "../support/core.ts";
import { seeded } from "../support/trips.ts";
import { eachMovementOnce, topicAgreesWithFiles } from "./java-checks.ts";
import { Storm } from "./storm.ts";

const { values } = parseArgs({
  options: {
    faults: { type: "string", default: "100" },
    seed: { type: "string", default: "1" },
    /** A month of JSON Lines with no repeats. By default, a simulated one. */
    file: { type: "string" },
    /** A program that takes a result folder and the file, and exits 0 if they agree. */
    checker: { type: "string", default: "../shared/tools/check-results" },
  },
});

const random = seeded(Number(values.seed));
const cluster = await startCluster({ nodes: 3 });
const struck: Record<string, number> = {};
const total = () => Object.values(struck).reduce((sum, count) => sum + count, 0);

function check(what: string, holds: boolean) {
  console.log(`  ${holds ? "ok" : "FAILED"}: ${what}`);
  if (!holds) process.exitCode = 1;
}

try {
  const work = scratchFolder();
  const file = values.file ?? join(work, "trips.json");
  if (!values.file) await start(["simulate", work]).succeeds();
  await start(["run", file, "--out", join(work, "undisturbed")]).succeeds();
  const undisturbed = readFolder(join(work, "undisturbed"));

  for (let round = 1; total() < Number(values.faults) && !process.exitCode; round++) {
    const [name, out, beganMs] = [`chaos-${round}`, join(work, `round-${round}`), Date.now()];
    console.log(`Month ${round}`);
    for (const fault of await new Storm({ cluster, random, name, file, out }).run())
      struck[fault] = (struck[fault] ?? 0) + 1;
    console.log(`  ended after ${Math.round((Date.now() - beganMs) / 1000)} s; ${total()} faults so far`);

    check("every file is that of an undisturbed run", isDeepStrictEqual(readFolder(out), undisturbed));
    if (existsSync(values.checker))
      check("check-results agrees", spawnSync(values.checker, [out, file], { stdio: "inherit" }).status === 0);
    else console.log(`  SKIPPED: there is no ${values.checker}`);
    check(
      "Java's read-committed consumer sees each movement once",
      await eachMovementOnce(cluster.brokers, name, file),
    );
    check("each key's last result is the files' row", await topicAgreesWithFiles(cluster.brokers, name, undisturbed));
  }
  console.table({ ...Object.fromEntries(Object.entries(struck).sort()), "all faults": total() });
} finally {
  await cleanUp();
  await cluster.stop();
}
