/** `npm run chaos`: seeded faults of stages and brokers during replays on three brokers. docs/testing.md tells more. */
import { spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { isDeepStrictEqual, parseArgs } from "node:util";
import { simulate } from "../../producers/simulation/simulate.ts";
import { cleanUp, start } from "../support/cli.ts";
import { readFolder } from "../support/core.ts";
import { seeded } from "../support/trips.ts";
import { BROKER_FAULTS, Brokers } from "./brokers.ts";
import { compareMovements, topicAgreesWithFiles } from "./java-checks.ts";
import { Journal } from "./journal.ts";
import { Storm } from "./storm.ts";

const { values } = parseArgs({
  options: {
    /** The number of faults for each seed. */
    faults: { type: "string", default: "100" },
    /** One seed, or several with commas between them. */
    seed: { type: "string", default: "1" },
    /** The mean time between two faults, in milliseconds. */
    gap: { type: "string", default: "2500" },
    /** The share of faults that strike brokers, while none is down. */
    "broker-share": { type: "string", default: "0.2" },
    "broker-faults": { type: "string", default: BROKER_FAULTS.join() },
    /** The size of the simulated month. 1 is about 400,000 trips. */
    scale: { type: "string", default: "1" },
    /** How long a month takes when nothing disturbs it. */
    seconds: { type: "string", default: "60" },
    /** A month of JSON Lines with no repeats, in place of the simulated one. */
    file: { type: "string" },
    /** A program that takes a result folder and the file, and exits 0 if they agree. */
    checker: { type: "string", default: "../shared/tools/check-results" },
  },
});

const work = mkdtempSync(join(tmpdir(), "bicistream-chaos-"));
const brokers = await Brokers.start(values["broker-faults"].split(","));
const { cluster } = brokers;
const struck: Record<string, number> = {};
const mended: Record<string, number> = {};
const count = (counts: Record<string, number>, key: string, more = 1) => (counts[key] = (counts[key] ?? 0) + more);
const sorted = (counts: Record<string, number>) => Object.fromEntries(Object.entries(counts).sort());

function check(what: string, holds: boolean) {
  console.log(`  ${holds ? "ok" : "FAILED"}: ${what}`);
  if (!holds) process.exitCode = 1;
}

function checkMends(journal: Journal, name: string) {
  console.log(`  the brokers skipped ${journal.noteSkippedMarkers(cluster.folder, name)} markers`);
  const mends = journal.mends
    .sort((a, b) => a.time - b.time)
    .map((mend) => ({ ...mend, cause: journal.explain(mend) }));
  for (const { role, mend, topic, msg, cause } of mends) {
    console.log(`  ${role} mended (${mend}; ${cause ?? "UNEXPLAINED"}) ${msg}`);
    count(mended, `${mend} in ${topic.split(".").at(-1)}: ${cause ?? "UNEXPLAINED"}`);
  }
  check(
    "a fault explains every mend",
    mends.every(({ cause }) => cause !== null),
  );
}

async function checkResults(journal: Journal, name: string, file: string, out: string, undisturbed) {
  check("every file is that of an undisturbed run", isDeepStrictEqual(readFolder(out), undisturbed));
  if (existsSync(values.checker))
    check(
      "check-results agrees",
      spawnSync(values.checker, ["--corrected", out, file], { stdio: "inherit" }).status === 0,
    );
  else console.log(`  SKIPPED: there is no ${values.checker}`);
  const { missing, repeated } = await compareMovements(cluster.brokers, name, file);
  check("Java's read-committed consumer misses no movement", missing === 0);
  const told = journal.mends.some(({ mend, topic }) => topic.endsWith(".movements") && /repeat|broken/.test(mend));
  check(`it sees ${repeated} twice, and only if a mend told of that`, repeated === 0 || told);
  check("each key's last result is the files' row", await topicAgreesWithFiles(cluster.brokers, name, undisturbed));
}

try {
  const file = values.file ?? (await simulate(work, { scale: Number(values.scale) })).tripsFile;
  await start(["run", file, "--out", join(work, "undisturbed")]).succeeds();
  const undisturbed = readFolder(join(work, "undisturbed"));
  const speed = Math.round((30 * 86_400) / Number(values.seconds));
  const pace = { speed, gapMs: Number(values.gap), brokerShare: Number(values["broker-share"]) };

  for (const seed of values.seed.split(",")) {
    const random = seeded(Number(seed));
    for (let month = 1, faults = Number(values.faults); faults > 0 && !process.exitCode; month++) {
      const [name, beganMs] = [`chaos-${seed}-${month}`, Date.now()];
      const folder = join(work, name);
      const journal = new Journal(folder);
      mkdirSync(folder);
      console.log(`Seed ${seed}, month ${month}`);
      await new Storm({ ...pace, brokers, journal, random, name, file, folder, faults }).run();
      for (const fault of journal.faults) count(struck, fault);
      faults -= journal.faults.length;
      console.log(`  ended after ${journal.faults.length} faults and ${Math.round((Date.now() - beganMs) / 1000)} s`);
      checkMends(journal, name);
      await checkResults(journal, name, file, join(folder, "results"), undisturbed);
      // A broker starts more slowly with each topic that it has.
      if (!process.exitCode) await start(["reset", "--yes", "--brokers", cluster.brokers, "--name", name]).succeeds();
    }
  }
  console.table({ ...sorted(struck), "all faults": Object.values(struck).reduce((sum, some) => sum + some, 0) });
  console.table({ ...sorted(mended), "all mends": Object.values(mended).reduce((sum, some) => sum + some, 0) });
} catch (error) {
  console.error(error);
  process.exitCode = 1;
} finally {
  await cleanUp();
  if (process.exitCode) {
    await Promise.all([0, 1, 2].map(cluster.kill));
    cpSync(cluster.folder, join(work, "brokers"), { recursive: true, filter: (path) => !/index$/.test(path) });
    console.log(`The faults, every stage's log, the results and the brokers' logs and data are kept in ${work}`);
  } else rmSync(work, { recursive: true });
  await cluster.stop();
}
process.exit();
