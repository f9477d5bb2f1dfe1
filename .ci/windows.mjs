// What `.ci/check-windows` runs on Windows, beside the simulated `city`, its results `on-linux`, and the package.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import { join, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { replay, watch } from "bicistream";
import { simulate } from "bicistream/testing";

assert.equal(process.platform, "win32");
const KAFKA = ["--brokers", process.argv[2], "--name", `windows-${Date.now()}`];
Object.assign(process.env, { TEMP: resolve("temp"), TMP: resolve("temp"), LOCALAPPDATA: resolve("cache") });
fs.mkdirSync("temp");

const running = new Set();
process.on("exit", () => running.forEach((command) => void command.child.kill()));

function start(...args) {
  const main = "node_modules/bicistream/dist/cli/main.js";
  const child = spawn(process.execPath, [main, ...args]);
  const command = { child, log: "", name: args[0] };
  child.stdout.resume();
  child.stderr.on("data", (text) => (command.log += text));
  running.add(command);
  command.exited = once(child, "close").then(([code]) => running.delete(command) && code);
  command.kill = () => child.kill() && command.exited;
  return command;
}

async function finish(...args) {
  const command = start(...args);
  assert.equal(await command.exited, 0, `${args.join(" ")}\n${command.log}`);
}

async function until(what, check) {
  for (const deadline = Date.now() + 180_000; ; await sleep(200)) {
    try {
      if ((await check()) !== false) return console.log(`ok: ${what}`);
    } catch (error) {
      if (Date.now() > deadline) console.error(error);
    }
    const logs = [...running].map(({ name, log }) => `${name}:\n${log}`);
    assert(Date.now() < deadline, `Expected that ${what}.\n${logs.join("\n")}`);
  }
}

const read = (...path) => fs.readFileSync(join(...path), "utf8");
const countedIn = (out) => JSON.parse(read(out, "summary.json")).counted;
const csvFiles = (out) =>
  fs
    .readdirSync(out, { recursive: true })
    .filter((name) => name.endsWith(".csv"))
    .sort()
    .map((name) => [name, read(out, name)]);
const isAsOnLinux = (out) => assert.deepEqual(csvFiles(out), csvFiles("on-linux"));
const [header, ...rows] = read("city/trips.csv").split(/(?<=\n)/);
assert.equal(countedIn("on-linux"), rows.length);

async function embedded() {
  await finish("run", "city", "--window", "60m", "--out", "run");
  await until("run gives the files that it gives on Linux", () => isAsOnLinux("run"));
  const { trips } = simulate({ scale: 0.01 });
  for (const count of [replay, watch]) assert.equal((await count(trips).done).counted, trips.length);
}

/** The first replay lacks a trip. Replacing it makes the running sink and monitor build their stores again. */
async function throughKafka() {
  fs.cpSync("city", "wrong", { recursive: true });
  fs.writeFileSync("wrong/trips.csv", header + rows.slice(1).join(""));
  await finish("replay", "wrong", "--partitions", "2", ...KAFKA);
  start("process", "--window", "60m", ...KAFKA);
  await finish("sink", "--out", "sink", "--until-done", ...KAFKA);
  assert.equal(countedIn("sink"), rows.length - 1);

  const [sink, monitor] = [start("sink", "--out", "sink", ...KAFKA), start("monitor", "--port", "0", ...KAFKA)];
  const ask = async (route) => (await fetch(new URL(route, /"url":"(.*?)"/.exec(monitor.log)[1]))).json();
  await until("the monitor shows the stations", async () => (await ask("api/stations")).length === 180);
  await finish("replay", "city", "--replace", ...KAFKA);
  await until("the restarted sink has the replacement's files", () => isAsOnLinux("sink"));
  await until("both have built their stores again", () => [sink, monitor].every(({ log }) => /built again/.test(log)));
  assert.equal((await ask("healthz")).status, "ok");
}

async function watching() {
  const startWatch = () => start("watch", "trips.csv", "--system", "BiciMAD", "--out", "live", "--port", "0");
  const append = (from, to) => fs.appendFileSync("trips.csv", rows.slice(from, to).join(""));
  const day = "live/station-days/2019-09-01.csv";
  fs.writeFileSync("trips.csv", header + rows[0]);
  const first = startWatch();
  await until("watch counts the first row", () => countedIn("live") === 1);

  const [before, excel] = [read(day), fs.openSync(day)];
  append(1, 100);
  await until("it goes on beside an open file", () => countedIn("live") === 100 && /has station-days/.test(first.log));
  assert.equal(read(day), before);
  fs.closeSync(excel);
  await until("it writes that file later", () => read(day) !== before);

  await first.kill();
  append(100);
  startWatch();
  await until("after a kill it counts each row once", () => {
    assert.equal(read(day), read("on-linux/station-days/2019-09-01.csv"));
    assert.equal(countedIn("live"), rows.length);
  });
  await finish("backup", "backup", "--out", "live");
}

await Promise.all([embedded().then(watching), throughKafka()]);
await Promise.all([...running].map((command) => command.kill()));
await until("no temporary file is left", () => assert.deepEqual(fs.readdirSync("temp"), []));
