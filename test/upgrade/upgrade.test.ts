/**
 * A release stores something and stops. This build goes on with it, and must end with the results of a run that this
 * build made alone. The cases share one file, so that each release is built once and the cases wait side by side.
 */
import { appendFileSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { type FeedServer, serveFeed } from "../../api/testing/index.ts";
import { simulate } from "../../producers/simulation/simulate.ts";
import { driverAt, EMPTY_AND_FULL, noonZone } from "../fleet/town.ts";
import { expectResultsOfRun } from "../live/writing.ts";
import { brokers } from "../support/broker/suite.ts";
import { cleanUp, scratchFolder, start, until } from "../support/cli.ts";
import { readFolder, rowsOf } from "../support/core.ts";
import { changesSince, period, recordsOf } from "../support/corrections.ts";
import { embeddedResults, expectFailure, expectSameFiles, LEVEL, TestPipeline } from "../support/pipeline.ts";
import { FIRST, RELEASES, SECOND } from "./releases.ts";

const feeds: FeedServer[] = [];
afterAll(() => Promise.all([cleanUp(), ...feeds.map((feed) => feed.close())]));

beforeAll(() => {
  for (const release of RELEASES) release.build();
});

const summaryIn = (out) => JSON.parse(readFileSync(join(out, "summary.json"), "utf8"));

async function stopAll(...stages) {
  for (const stage of stages) expect(await stage.stop(), stage.stderr).toBe(0);
}

/** Two simulated periods, with this build's results for the first and for both. */
async function twoMonths(scale: number) {
  const months = [scratchFolder(), scratchFolder()];
  await simulate(months[0], { days: 7, scale });
  await simulate(months[1], { days: 2, scale: 0.1, seed: 2, firstDate: "2019-03-04" });
  // What a release counted of staff's ages cannot be corrected, so these months have no staff.
  for (const path of months.map((month) => join(month, "trips.json")))
    writeFileSync(path, readFileSync(path, "utf8").replaceAll('"user_type": 3', '"user_type": 6'));
  return { months, ofFirst: await embeddedResults([months[0]]), ofBoth: await embeddedResults(months) };
}

let small;
/** It takes several transactions, so that its replay can be interrupted. */
let large;
beforeAll(async () => {
  [small, large] = [await twoMonths(0.1), await twoMonths(1)];
});

describe.concurrent.each(RELEASES)("the replays of $commit", (release) => {
  /** The first release did not count the map's flows. So its pipeline must show no flows, rather than only some. */
  function expectResults(pipeline, wanted) {
    const flows = /"flows":\[\{[^\]]*\]/;
    expect(wanted["report.html"]).toMatch(flows);
    const report = release === FIRST ? wanted["report.html"].replace(flows, '"flows":[]') : wanted["report.html"];
    expectSameFiles(pipeline.files, { ...wanted, "report.html": report });
  }

  async function expectToGoOn(
    pipeline,
    { months, ofFirst, ofBoth },
    proof = release === FIRST ? "unchecked" : "proven",
  ) {
    await pipeline.run(months[0]).succeeds();
    expectResults(pipeline, ofFirst);
    await pipeline.run(months[1]).succeeds();
    expectResults(pipeline, ofBoth);
    const { done, replays } = await pipeline.status();
    expect([done, ...replays.map(({ proof }) => proof)]).toEqual([true, proof, "proven"]);
    await expectFailure(release.at(pipeline).process("--until-done"), /newer bicistream/);
  }

  /**
   * Windows that are open at a commit are the hardest state to resume from. A release closes them all every five seconds,
   * so the first one's clock is stopped.
   */
  async function interrupt(old, month) {
    const stoppedClock = release === FIRST ? "--import data:text/javascript,performance.now=()=>0" : "";
    const freezing = {
      FREEZE_BEFORE_COMMIT: "4",
      NODE_OPTIONS: `--import ${new URL("../support/freeze-before-commit.js", import.meta.url)} ${stoppedClock}`,
    };
    const replay = old.startWith(freezing, "replay", month, "--simulated", "--partitions", 3);
    await until("the replay is at its fourth commit", () => replay.stdout.includes("frozen"));
    await replay.stop("SIGKILL");
  }

  test("a result folder is replaced whole", async () => {
    const { months, ofFirst } = small;
    const out = scratchFolder();
    await release.start(["run", months[1], "--out", out]).succeeds();
    await start(["run", months[0], "--out", out, ...LEVEL]).succeeds();
    expectSameFiles(readFolder(out), ofFirst);
  });

  test("a finished replay is read by a sink alone, counts once if it is given again, and is added to", async () => {
    const { months, ofFirst, ofBoth } = small;
    const pipeline = new TestPipeline(brokers);
    await release.at(pipeline).run(months[0], "--simulated", "--partitions", 2).succeeds();
    await pipeline.sink("--until-done").succeeds();
    expectResults(pipeline, ofFirst);
    await expectToGoOn(pipeline, small);

    // Kafka forgets the offsets of a group that has been idle for a week.
    await until("its offsets are gone", () =>
      pipeline.admin((admin) => admin.deleteGroups([`${pipeline.name}.process`])),
    );
    await pipeline.drain();
    expectResults(pipeline, ofBoth);
  });

  if (release === FIRST) {
    test(`a replay that ${SECOND.commit} has processed and stored since is added to`, async () => {
      const { months, ofBoth } = small;
      const pipeline = new TestPipeline(brokers);
      await release.at(pipeline).run(months[0], "--simulated", "--partitions", 2).succeeds();
      await SECOND.at(pipeline).drain();
      await pipeline.run(months[1]).succeeds();
      expectResults(pipeline, ofBoth);
    });
  }

  test("a half-sent replay, with its processor and its sink stopped on the way, is finished and added to", async () => {
    const pipeline = new TestPipeline(brokers);
    const old = release.at(pipeline);
    await interrupt(old, large.months[0]);
    const stages = [old.process(), old.sink()];
    await until("each partition has panes", async () => (await old.status()).partitions.every((one) => one.streamTime));
    await until("the sink has written", () => pipeline.files["summary.json"]);
    await stopAll(...stages);

    expect((await pipeline.status()).replays).toMatchObject([{ ended: false, proof: "pending" }]);
    if (release === FIRST) {
      const [{ partitions }] = await pipeline.admin((admin) =>
        admin.fetchOffsets({ groupId: `${pipeline.name}.process` }),
      );
      const hasOpenWindows = ({ offset, metadata }) => Number(offset) < JSON.parse(metadata).emitted;
      expect(partitions.map(hasOpenWindows)).toEqual([true, true, true]);
    }
    await expectToGoOn(pipeline, large, "proven");
  });

  // Only the first release always counts the two together. In the second, that depends on where a span happens to end.
  test("a half-sent replay that another has followed is finished, together with that one if they share panes", async () => {
    const { months, ofBoth } = large;
    const pipeline = new TestPipeline(brokers);
    const old = release.at(pipeline);
    await interrupt(old, months[0]);
    await old.replay(months[1], "--simulated").succeeds();
    await old.process("--until-done").succeeds();
    if (release === FIRST)
      await expectFailure(pipeline.replay(months[0]), /one was interrupted.* Give the files of both/);
    await pipeline.run(months).succeeds();
    expectResults(pipeline, ofBoth);
  });

  // With the replays published first, a processor of format 2 counts several of them in one span.
  test.each(release === FIRST ? [FIRST, SECOND] : [SECOND])(
    "the middle one of three that $commit has counted is replaced, and only the changes are published",
    async (counter) => {
      const pipeline = new TestPipeline(brokers);
      const [first, wrong, last] = [period("2019-06-03", 1), period("2019-06-06"), period("2019-06-09", 2)];
      for (const file of [first, wrong, last]) await release.at(pipeline).replay(file, "--partitions", 2).succeeds();
      await counter.at(pipeline).drain();
      const before = await recordsOf(pipeline);

      const right = period("2019-06-06", 1);
      const { stdout } = await pipeline.replay(right, "--replace", "--dry-run").succeeds();
      expect(stdout.match(/^2019\S*/gm)).toEqual(["2019-06-08"]);
      await pipeline.replay(right, "--replace").succeeds();
      for (const stage of [pipeline.process, pipeline.sink]) await stage("--until-done").succeeds();
      const { "report.html": _, ...wanted } = await embeddedResults([first, right, last]);
      expect(pipeline.files).toEqual({ ...wanted, "report.html": expect.any(String) });
      const { results } = changesSince(before, await recordsOf(pipeline));
      expect(results).toContainEqual(expect.objectContaining({ key: "99/day/2019-06-08", deleted: true }));
    },
  );
});

describe.concurrent.each(RELEASES)("the feed of $commit", (release) => {
  /** The bikes at the stations `a` and `b`, every half hour from 22:00 in Madrid. `a` is empty over the upgrade. */
  const BIKES = [
    [5, 0],
    [0, 4],
    [0, 6],
    [0, 7],
    [3, 0],
    [4, 1],
  ];

  async function servedFeed() {
    const feed = await serveFeed();
    feeds.push(feed);
    const show = (poll: number) => {
      feed.set(["a", "b"].map((id, i) => ({ id, bikes: BIKES[poll][i], freeDocks: 10 + poll })));
      feed.freeze(Date.parse("2024-05-06T22:00+02:00") + poll * 1_800_000);
    };
    const count = async (out, ...polls: number[]) => {
      for (const poll of polls) {
        show(poll);
        const path = join(out, `stock-hours/2024-05-0${poll < 4 ? 6 : 7}.csv`);
        const isWritten = (id, i) => readFileSync(path, "utf8").includes(`,${id},${BIKES[poll][i]},${10 + poll},`);
        await until(`poll ${poll} is written`, () => ["a", "b"].every(isWritten));
      }
    };
    show(0);
    return { feed, watching: [feed.url, "--interval", 0.1], show, count };
  }

  function expectHistory(files) {
    // Both releases wrote every table of trips, with only its header.
    const tables = Object.keys(files).filter((name) => name.startsWith("tables/"));
    expect(tables).toEqual(["tables/service.csv", "tables/stations.csv"]);
    expect(rowsOf(files["outages.csv"])).toEqual([
      "a,2024-05-06T22:30:00+02:00,empty,2024-05-07T00:00:00+02:00,90",
      "b,2024-05-06T22:00:00+02:00,empty,2024-05-06T22:30:00+02:00,30",
      "b,2024-05-07T00:00:00+02:00,empty,2024-05-07T00:30:00+02:00,30",
    ]);
    expect(["06", "07"].flatMap((day) => rowsOf(files[`stock-hours/2024-05-${day}.csv`]))).toEqual([
      "2024-05-06T22:00+02:00,a,0,11,empty,5",
      "2024-05-06T22:00+02:00,b,4,11,ok,-4",
      "2024-05-06T23:00+02:00,a,0,13,empty,5",
      "2024-05-06T23:00+02:00,b,7,13,ok,-7",
      "2024-05-07T00:00+02:00,a,4,15,ok,-1",
      "2024-05-07T00:00+02:00,b,1,15,ok,-1",
    ]);
  }

  test("a watcher's folder goes on", async () => {
    const [{ watching, count }, out] = [await servedFeed(), scratchFolder()];
    const command = ["watch", ...watching, "--port", 0, "--out", out];
    const old = release.start(command);
    await count(out, 0, 1, 2);
    // The first release has only its files, which it completes when it stops. The second has a journal.
    await old.stop(release === FIRST ? "SIGTERM" : "SIGKILL");
    const watcher = start(command);
    await count(out, 3, 4, 5);
    await stopAll(watcher);
    expectHistory(readFolder(out));
  });

  test("a pipeline goes on, with a poll that no processor has read", async () => {
    const [{ feed, watching, show, count }, pipeline] = [await servedFeed(), new TestPipeline(brokers)];
    const old = release.at(pipeline);
    const oldWatcher = old.start("watch", watching, "--partitions", 2);
    const oldStages = [old.process("--partitions", 2), old.sink()];
    await count(pipeline.out, 0, 1);
    await stopAll(...oldStages);
    show(2);
    // A watcher publishes while it waits for its next poll.
    const asked = feed.requests.length;
    await until("it has polled on", () => feed.requests.length > asked + 10);
    await stopAll(oldWatcher);

    show(3);
    const stages = [pipeline.start("watch", watching, "--out", scratchFolder()), pipeline.process(), pipeline.sink()];
    await count(pipeline.out, 3, 4, 5);
    await stopAll(...stages);
    expectHistory(pipeline.files);
    expect(pipeline.summary.stock_readings).toBe(12);
  });
});

describe.concurrent(`what only ${SECOND.commit} had`, () => {
  const HEADER = "id,start,end,origin,destination,user\n";
  const TOWN = ["--system", "Town", "--time-zone", "UTC"];
  /** Three riders come back all day, between stations with text ids. */
  const trip = (n: number) => {
    const at = (minutes) => new Date(Date.UTC(2024, 4, 6, 5, minutes)).toISOString();
    const [origin, destination] = [`S${n % 4}`, `S${n % 5}`];
    return { id: `t${n}`, start: at(40 * n), end: at(41 * n + 5), origin, destination, user: `u${n % 3}` };
  };
  const trips = (from, to) => Array.from({ length: to - from }, (_, i) => trip(from + i));
  const csv = (some) => some.map((one) => `${Object.values(one)}\n`).join("");
  /** The last part repeats two trips that the release has counted. */
  const PARTS = [trips(0, 10), trips(10, 20), [...trips(8, 10), ...trips(20, 40)]];
  const FIRST_WINDOWS = "windows/15m/2024-05-06.csv";
  let wanted;
  let windows;

  function fileWith(some) {
    const path = join(scratchFolder(), "trips.csv");
    writeFileSync(path, HEADER + csv(some));
    return path;
  }

  beforeAll(async () => {
    wanted = await embeddedResults([fileWith(PARTS.flat())], ...TOWN);
    windows = await embeddedResults([fileWith(PARTS.flat())], ...TOWN, "--window", "15m");
    expect(JSON.parse(wanted["summary.json"])).toMatchObject({ counted: 40, duplicates: 2 });
  });

  const hasRead = (out, rows) => until(`${rows} rows are read`, () => summaryIn(out).read >= rows);

  test("a trip watcher's store knows its place in the file, its trips and its riders, after kill -9", async () => {
    const [path, out] = [fileWith(PARTS[0]), scratchFolder()];
    const command = ["watch", path, ...TOWN, ...LEVEL, "--port", 0, "--out", out];
    const old = SECOND.start(command);
    await hasRead(out, 10);
    await old.stop("SIGKILL");
    appendFileSync(path, csv(PARTS[1]));
    const watcher = start(command);
    await hasRead(out, 20);
    appendFileSync(path, csv(PARTS[2]));
    await hasRead(out, 42);
    await stopAll(watcher);
    expectResultsOfRun(readFolder(out), wanted);
    await expectFailure(SECOND.start(command), /newer bicistream/);
  });

  test("the store of a watcher of standard input knows its trips and its riders", async () => {
    const out = scratchFolder();
    const command = ["watch", "-", ...TOWN, ...LEVEL, "--port", 0, "--out", out];
    await SECOND.start(command, { input: HEADER + csv([...PARTS[0], ...PARTS[1]]) }).succeeds();
    await start([...command, "--window", "15m"], { input: HEADER + csv(PARTS[2]) }).succeeds();
    // The release kept only the hours, and its last movement was at 18:04.
    const files = readFolder(out);
    const whole = rowsOf(windows[FIRST_WINDOWS]).filter((row) => row >= "2024-05-06T19:00");
    expect(rowsOf(files[FIRST_WINDOWS])).toEqual(whole);
    expectResultsOfRun(files, { ...windows, [FIRST_WINDOWS]: files[FIRST_WINDOWS] });
  });

  test.each(["file", "topic"])("a pipeline of live trips from a %s goes on, with trips not yet read", async (kind) => {
    const pipeline = new TestPipeline(brokers);
    const [old, path, topic] = [SECOND.at(pipeline), fileWith([]), `${pipeline.name}.source`];
    await pipeline.admin((admin) => admin.createTopics({ topics: [{ topic, numPartitions: 1 }] }));
    const messages = (some) => some.map((one) => ({ value: JSON.stringify(one) }));
    const write = (some) =>
      kind === "file" ? appendFileSync(path, csv(some)) : pipeline.produce("source", messages(some));
    const watching = [...(kind === "file" ? [path] : ["--topic", topic]), ...TOWN];
    await write(PARTS[0]);
    const oldWatcher = old.start("watch", watching, "--partitions", 2);
    const oldStages = [old.process("--partitions", 2), old.sink()];
    await hasRead(pipeline.out, 10);
    await stopAll(...oldStages);
    await write(PARTS[1]);
    await until("they are published", async () => {
      return JSON.stringify(await old.tail("movements")).includes(String(Date.parse(trip(19).start)));
    });
    await stopAll(oldWatcher);

    await write(PARTS[2]);
    const stages = [pipeline.start("watch", watching, "--out", scratchFolder()), pipeline.process(), pipeline.sink()];
    await hasRead(pipeline.out, 42);
    await until("the files are those of run", () => !expectResultsOfRun(pipeline.files, wanted));
    await stopAll(...stages);
    expectResultsOfRun(pipeline.files, wanted);
    if (kind === "topic") return;

    await expectFailure(pipeline.process("--window", "15m"), /windows fixed \(none\).* --input/);
    const second = new TestPipeline(brokers);
    const analysis = [second.process("--input", pipeline.name, "--window", "15m"), second.sink()];
    await until("a second analysis has the windows", () => !expectResultsOfRun(second.files, windows));
    await stopAll(...analysis);
  });

  test("a vans' folder knows where the van is and what it holds", async () => {
    const feed = await serveFeed({ stations: EMPTY_AND_FULL });
    feeds.push(feed);
    const command = ["watch", feed.url, "--time-zone", noonZone(), "--vans", 1, "--port", 0, "--out", scratchFolder()];
    const old = SECOND.start(command);
    const driver = driverAt(await old.url());
    expect((await driver.post("done", { stop: (await driver.nextStop()).id, bikes: 3 })).status).toBe(200);
    const stop = await driver.nextStop();
    await old.stop("SIGKILL");

    const again = driverAt(await start(command).url());
    expect(await again.van()).toMatchObject({ load: 3, at: { station: "b" }, heading: { id: stop.id, station: "a" } });
    expect((await again.post("done", { stop: stop.id })).body.vans).toMatchObject([{ load: 0, at: { station: "a" } }]);
  });
});
