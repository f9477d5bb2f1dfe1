/** `npm run chaos`: seeded faults of stages and brokers during replays and live sources, on three brokers. docs/testing.md tells more. */
import { spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { isDeepStrictEqual, parseArgs } from "node:util";
import { simulate } from "../../producers/simulation/simulate.ts";
import { cleanUp, start } from "../support/cli.ts";
import { readFolder } from "../support/core.ts";
import { differences } from "../support/scripted-feed.ts";
import { seeded } from "../support/trips.ts";
import { BROKER_FAULTS, Brokers } from "./brokers.ts";
import { alertsAreStories, compareMovements, topicAgreesWithFiles } from "./java-checks.ts";
import { Journal } from "./journal.ts";
import { growingTrips, type LiveSource, scriptedFeed } from "./live-sources.ts";
import { Storm } from "./storm.ts";

const { values } = parseArgs({
  options: {
    /** Any of replay, replacements, feed and trips, with commas between them. */
    source: { type: "string", default: "replay,replacements,feed,trips" },
    /** The number of faults for each seed and source. */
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
    /** A month as a plain table with ids and no repeats, in place of the simulated one. */
    file: { type: "string" },
    /** A program that takes a result folder and the file, and exits 0 if they agree. */
    checker: { type: "string", default: "../shared/tools/check-results" },
  },
});

const SYSTEM = ["--system", "Town", "--time-zone", "Europe/Madrid"];
const WINDOWS = ["--window", "15m", "--window", "60m/5m"];
/** A small month has few alerts at the usual level. */
const LEVEL = ["--alert-at", "4"];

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
      spawnSync(values.checker, ["--corrected", out, file, ...WINDOWS, ...LEVEL], { stdio: "inherit" }).status === 0,
    );
  else console.log(`  SKIPPED: there is no ${values.checker}`);
  const { missing, repeated } = await compareMovements(cluster.brokers, name, file);
  check("Java's read-committed consumer misses no movement", missing === 0);
  const told = journal.mends.some(({ mend, topic }) => topic.endsWith(".movements") && /repeat|broken/.test(mend));
  check(`it sees ${repeated} twice, and only if a mend told of that`, repeated === 0 || told);
  await checkTopics(name, undisturbed);
}

async function checkTopics(name: string, files: Record<string, string>) {
  for (const topic of ["results", "windows"] as const)
    check(
      `each key's last value in ${topic} is the files' row`,
      await topicAgreesWithFiles(cluster.brokers, name, topic, files),
    );
  check("each alert opens first, and ends as in the files", await alertsAreStories(cluster.brokers, name, files));
}

/** What a run with no broker and no fault writes. */
async function undisturbedRun(...files: string[]) {
  const out = join(work, "undisturbed");
  await start(["run", ...files, ...SYSTEM, ...WINDOWS, ...LEVEL, "--out", out]).succeeds();
  return readFolder(out);
}

/** The options of the stages that count and show trips. */
const ofTrips = { process: WINDOWS, sink: LEVEL };

const pace = { gapMs: Number(values.gap), brokerShare: Number(values["broker-share"]) };

/** Runs one pipeline under at most this many faults, checks it, and returns how many struck. */
async function weather(name: string, setting, checkFiles: (journal: Journal, out: string) => unknown) {
  const [folder, beganMs] = [join(work, name), Date.now()];
  const journal = new Journal(folder);
  mkdirSync(folder, { recursive: true });
  console.log(name);
  await new Storm({ ...pace, ...setting, brokers, journal, name, folder }).run();
  for (const fault of journal.faults) count(struck, fault);
  console.log(`  ended after ${journal.faults.length} faults and ${Math.round((Date.now() - beganMs) / 1000)} s`);
  checkMends(journal, name);
  await checkFiles(journal, join(folder, "results"));
  // A broker starts more slowly with each topic that it has.
  if (!process.exitCode) await start(["reset", "--yes", "--brokers", cluster.brokers, "--name", name]).succeeds();
  return journal.faults.length;
}

async function replayMonths(seed: string, file: string) {
  const undisturbed = await undisturbedRun(file);
  const producer = ["replay", file, ...SYSTEM, "--speed", Math.round((30 * 86_400) / Number(values.seconds))];
  const random = seeded(Number(seed));
  for (let month = 1, faults = Number(values.faults); faults > 0 && !process.exitCode; month++) {
    const name = `chaos-${seed}-${month}`;
    const checkFiles = (journal, out) => checkResults(journal, name, file, out, undisturbed);
    faults -= await weather(name, { ...ofTrips, producer, random, faults }, checkFiles);
  }
}

/** Whether the sink's files are these. It may rename one while they are read. */
function shows(name: string, wanted: Record<string, string>) {
  try {
    return differences(readFolder(join(work, name, "results")), wanted).length === 0;
  } catch {
    return false;
  }
}

/**
 * One month stays, and the next is replaced by its corrections in turn, while the processors and the sink keep running.
 */
async function replaceMonths(name: string, seed: string, file: string) {
  const versions = [];
  for (const version of [1, 2, 3]) {
    const options = { scale: Number(values.scale), seed: 10 + version, firstDate: "2019-10-01", timed: true };
    versions.push((await simulate(join(work, `${name}-${version}`), options)).tripsFile);
  }
  let [commands, isEnding, undisturbed] = [0, false, undefined];
  const nextProducer = () => [
    "replay",
    file,
    versions[isEnding ? 0 : ++commands % versions.length],
    ...SYSTEM,
    "--replace",
  ];
  const endSource = async () => {
    isEnding = true;
    undisturbed = await undisturbedRun(file, versions[0]);
    // The files may also be right in passing, so the last replay must be the one that they show.
    let sinceMs = Date.now();
    return () => {
      if (!shows(name, undisturbed)) sinceMs = Date.now();
      return Date.now() - sinceMs > 20_000;
    };
  };
  const setting = {
    ...ofTrips,
    producer: ["replay", file, ...SYSTEM],
    nextProducer,
    endSource,
    random: seeded(Number(seed)),
    faults: Number(values.faults),
  };
  await weather(name, setting, async () => {
    check(`after ${commands} replacements, every file is that of one run of the final files`, shows(name, undisturbed));
    await checkTopics(name, undisturbed);
  });
}

async function watchLive(name: string, seed: string, source: LiveSource, stages = {}) {
  let undisturbed: Record<string, string>;
  const differing = () => differences(readFolder(join(work, name, "results")), undisturbed);
  const endSource = async () => {
    undisturbed = await source.end(join(work, `${name}-undisturbed`));
    return () => {
      try {
        return differing().length === 0;
      } catch {
        // The sink has renamed a file meanwhile.
        return false;
      }
    };
  };
  const producer = ["watch", ...source.args, "--state", join(work, name)];
  await weather(
    name,
    { ...stages, producer, endSource, random: seeded(Number(seed)), faults: Number(values.faults) },
    () => {
      const { read, stock_readings } = JSON.parse(undisturbed["summary.json"]);
      const names = differing();
      check(
        `every file is that of an undisturbed run, of ${read || stock_readings} rows ${names.join(" ")}`,
        !names.length,
      );
    },
  );
}

try {
  const file = values.file ?? (await simulate(work, { scale: Number(values.scale), timed: true })).tripsFile;
  for (const seed of values.seed.split(",")) {
    for (const source of values.source.split(",")) {
      const name = `chaos-${seed}-${source}`;
      if (process.exitCode) break;
      if (source === "replay") await replayMonths(seed, file);
      else if (source === "replacements") await replaceMonths(name, seed, file);
      else if (source === "feed") await watchLive(name, seed, await scriptedFeed());
      else if (source === "trips") {
        const path = join(work, `${name}.csv`);
        await watchLive(
          name,
          seed,
          growingTrips(file, path, SYSTEM, () => undisturbedRun(path)),
          ofTrips,
        );
      } else throw new Error(`--source has no ${source}`);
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
