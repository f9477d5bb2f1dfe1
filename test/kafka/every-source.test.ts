/** What every source must do on every transport, through the command and through the API. */

import { execFileSync } from "node:child_process";
import { appendFileSync, existsSync, writeFileSync } from "node:fs";
import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { afterEach, describe, expect, test } from "vitest";
import { serveFeed } from "../../api/testing/index.ts";
import { replay, watch } from "../../index.ts";
import { fileWith } from "../input/support.ts";
import { brokers, describeWithBroker } from "../support/broker/suite.ts";
import { cleanUp, scratchFolder, start, until } from "../support/cli.ts";
import { readFolder } from "../support/core.ts";
import { embeddedResults, TestPipeline } from "../support/pipeline.ts";
import { asTwins, STRANGERS, TWIN_HEADER, TWINS, twinLines } from "../support/twins.ts";

const closers = [];
afterEach(async () => {
  for (const close of closers.splice(0)) await close();
  await cleanUp();
});

const CITY = { system: "Town", timeZone: "Europe/Oslo" };
const flags = (options) =>
  Object.entries(options).flatMap(([name, value]) => [`--${name.replace(/[A-Z]/, "-$&").toLowerCase()}`, value]);

/** The second half repeats five trips of the first. Two of the station ids have one hash. */
const halvesOf = (ids) => [twinLines(ids).slice(0, 10), twinLines(ids).slice(5)];
const HALVES = halvesOf(TWINS);
const TRIPS = {
  hasHalf: (half, { read }) => read === [10, 65][half],
  wrong: [{ from: "2024-05-07", to: "2024-05-06" }, "--from is later than --to."],
  async check(files) {
    const plain = fileWith(TWIN_HEADER + halvesOf(STRANGERS).flat().join(""));
    const wanted = asTwins(await embeddedResults([plain], ...flags(CITY)));
    expect(wanted["tables/round-trips.csv"]).toBe("station,trips\nS12xmsoc2,10\n");
    expect(asTwins(files)).toEqual(wanted);
    expect(JSON.parse(files["summary.json"])).toMatchObject({ counted: 60, duplicates: 5, rejected: 0 });
  },
};

/** Each makes a source, which is then given its data in two halves. A watcher is stopped between them. */
const SOURCES = {
  files() {
    const path = fileWith(TWIN_HEADER + HALVES.flat().join(""));
    return { ...TRIPS, path, isReplay: true, give() {}, hasHalf: (_, { read }) => read === 65 };
  },
  "a growing file"() {
    const path = fileWith(TWIN_HEADER, "trips.csv");
    return { ...TRIPS, path, give: (half) => appendFileSync(path, HALVES[half].join("")) };
  },
  "a folder"() {
    const path = scratchFolder();
    return {
      ...TRIPS,
      path,
      give: (half) => writeFileSync(join(path, `${half}.csv`), TWIN_HEADER + HALVES[half].join("")),
    };
  },
  "a pipe"() {
    const path = join(scratchFolder(), "pipe");
    execFileSync("mkfifo", [path]);
    return { ...TRIPS, path, ends: true, give: (half) => void writeFile(path, TWIN_HEADER + HALVES[half].join("")) };
  },
  async "a topic"(pipeline) {
    const topic = `${pipeline.name}.trips`;
    await pipeline.admin((admin) => admin.createTopics({ topics: [{ topic }], waitForLeaders: false }));
    const names = TWIN_HEADER.trim().split(",");
    const asJson = (line) =>
      JSON.stringify(
        Object.fromEntries(
          line
            .trim()
            .split(",")
            .map((cell, i) => [names[i], cell]),
        ),
      );
    return {
      ...TRIPS,
      topic,
      give: (half) =>
        pipeline.produce(
          "trips",
          HALVES[half].map((line) => ({ value: asJson(line) })),
        ),
    };
  },
  async "a feed"() {
    const feed = await serveFeed();
    closers.push(() => feed.close());
    const hourMs = Math.floor(Date.now() / 3_600_000 - 2) * 3_600_000;
    return {
      path: feed.url,
      options: { interval: 0.05 },
      give(half) {
        feed.set(TWINS.map((id, i) => ({ id, bikes: [7, 5, 3, 0][2 * half + i] })));
        feed.freeze(hourMs + half * 3_600_000);
      },
      hasHalf: (half, summary) => summary.stock_readings === 2 * (half + 1),
      wrong: [{ from: "2024-05-07" }, "Filters choose among trips, and a feed has none."],
      check(files) {
        const hours = Object.entries(files).flatMap(([name, text]) =>
          name.startsWith("stock-hours/") ? text.split("\n").slice(1, -1) : [],
        );
        expect(hours.map((row) => row.split(",").slice(1, 5).join())).toEqual([
          "S12xmsoc2,7,10,ok",
          "S3vgc3e69,5,10,ok",
          "S12xmsoc2,3,10,ok",
          "S3vgc3e69,0,10,empty",
        ]);
      },
    };
  },
};

/** Each starts the work on a source. Its `done` rejects with the error's code and message. */
const CALLERS = {
  "the command"({ path, topic, isReplay, options }, pipeline, { filters = {}, speed = "max" } = {}) {
    const { out } = pipeline;
    const given = [...(topic ? ["--topic", topic] : [path]), ...flags({ ...CITY, ...options, ...filters })];
    const where = pipeline.brokers ? ["--brokers", pipeline.brokers, "--name", pipeline.name] : [];
    const counts = isReplay || !pipeline.brokers ? ["--out", out] : ["--state", join(out, ".backlog")];
    const more = isReplay ? ["--speed", speed] : ["--port", 0];
    const command = start([isReplay ? "run" : "watch", ...given, ...where, ...counts, ...more, "--alert-at", 6]);
    const done = command.exited.then((code) => {
      const { code: errorCode, msg: message } = command.logs.find(({ level }) => level >= 50) ?? {};
      if (code !== 0) throw Object.assign(new Error(message ?? command.stderr), { code: errorCode });
    });
    return { done, stop: () => command.stop().then(() => done), needsStages: Boolean(pipeline.brokers) && !isReplay };
  },
  "the API"({ path, topic, isReplay, options }, pipeline, more = {}) {
    const kafka = pipeline.brokers ? { brokers: pipeline.brokers, name: pipeline.name } : undefined;
    const all = { ...CITY, ...options, ...more, out: pipeline.out, levels: { alertAt: 6 }, kafka };
    return isReplay ? replay([path], all) : watch(topic ? { topic } : path, all);
  },
};

function suite(address, sources) {
  describe.each(Object.keys(CALLERS))("through %s", (caller) => {
    const begin = CALLERS[caller];

    test.each(sources)("%s gives the right files, also across a restart", async (name) => {
      const pipeline = new TestPipeline(address);
      const source = await SOURCES[name](pipeline);
      for (const half of [0, 1]) {
        await source.give(half);
        const work = begin(source, pipeline);
        if (work.needsStages && half === 0) for (const stage of ["process", "sink"]) pipeline[stage]();
        const counted = () => until("the half is counted", () => source.hasHalf(half, pipeline.summary));
        if (source.isReplay || source.ends) await work.done.then(counted);
        else await Promise.race([counted(), work.done]).then(() => work.stop());
      }
      // A sink that is another process writes its tables up to 30 s after its summary, if writing is slow.
      await until("the files are right", () => Promise.resolve(source.check(pipeline.files)).then(() => true));
    });

    test.each(sources)("%s refuses wrong options before anything is made", async (name) => {
      const pipeline = Object.assign(new TestPipeline(address), { out: join(scratchFolder(), "results") });
      const source = await SOURCES[name](pipeline);
      const [filters, message] = source.wrong;
      const work = begin(source, pipeline, { filters });
      await expect(work.done).rejects.toMatchObject({
        code: "USAGE",
        message: expect.stringContaining(work.needsStages ? "the processors filter" : message),
      });
      expect(existsSync(pipeline.out)).toBe(false);
      if (address)
        expect(await pipeline.admin((admin) => admin.listTopics())).not.toContain(`${pipeline.name}.control`);
    });

    test("a replay that fails keeps the earlier results, at any speed", async () => {
      const pipeline = new TestPipeline(address);
      const source = SOURCES.files();
      await begin(source, pipeline).done;
      const before = readFolder(pipeline.out);

      const trip = (i) =>
        `{"_id":"${i}","unplug_hourTime":"2019-06-0${1 + (i >> 15)}T10:00:00Z","travel_time":${i % 999},"idunplug_station":1,"idplug_station":2}\n`;
      const packed = gzipSync(Array.from({ length: 150_000 }, (_, i) => trip(i)).join(""));
      const cut = {
        path: fileWith(packed.subarray(0, -2000), "cut.json.gz"),
        isReplay: true,
        options: { system: "BiciMAD" },
      };
      for (const speed of ["max", 1e6]) {
        const other = Object.assign(new TestPipeline(address), { out: pipeline.out });
        await expect(begin(cut, other, { speed }).done).rejects.toThrow(/cut\.json\.gz/);
        expect(readFolder(pipeline.out)).toEqual(before);
      }
    });
  });
}

const ALL = Object.keys(SOURCES).filter((name) => name !== "a pipe" || process.platform !== "win32");
describe("embedded", () =>
  suite(
    "",
    ALL.filter((name) => name !== "a topic"),
  ));
describeWithBroker("through Kafka", () => suite(brokers, ALL));
