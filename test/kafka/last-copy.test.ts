/** The folder and the store of a live pipeline's sink may be all that is left of its history. */
import { readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { serving } from "../gbfs/opening.ts";
import { CLOSED_OUTAGE, EARLIER_CLOCK, earlierMs, historyAhead, OPEN_OUTAGE, STATIONS } from "../live/ahead.ts";
import { historyOf, writeTable } from "../live/earlier.ts";
import { brokers, describeWithBroker } from "../support/broker/suite.ts";
import { cleanUp, scratchFolder, start, until } from "../support/cli.ts";
import { readFolder } from "../support/core.ts";
import { expectFailure, someFiles, TestPipeline } from "../support/pipeline.ts";

afterAll(cleanUp);

const storeOf = ({ out }) => readFileSync(join(out, ".state/store.db"));
const stopAll = async (...stages) => {
  for (const stage of stages) expect(await stage.stop(), stage.stderr).toBe(0);
};

function removeMark(out) {
  const path = join(out, ".bicistream.json");
  writeFileSync(path, JSON.stringify({ format: 1, files: JSON.parse(readFileSync(path, "utf8")).files }));
}

describeWithBroker("the last copy of a live history", () => {
  test("survives a reset, with or without its store and its mark", async () => {
    const [pipeline, feed] = [new TestPipeline(brokers), await serving({ stations: STATIONS })];
    const produce = (...more) => [
      pipeline.start("watch", feed.url, "--partitions", 1, more),
      pipeline.process("--partitions", 1),
    ];
    const first = [...produce(...historyOf(writeTable())), pipeline.sink()];
    await until("the history is written", () => pipeline.summary.stock_readings >= 7);
    await stopAll(...first);
    await pipeline.start("reset", "--yes").succeeds();
    const second = produce();

    const expectKept = async (command, sentence) => {
      const before = pipeline.files;
      await expectFailure(command(), sentence);
      expect(pipeline.files).toEqual(before);
    };
    const run = () => start(["run", ...someFiles(), "--out", pipeline.out]);
    const watch = () => start(["watch", feed.url, "--port", 0, "--out", pipeline.out]);
    const store = storeOf(pipeline);
    await expectKept(pipeline.sink, /holds the live history of another pipeline, or of .* before a reset/);
    for (const command of [run, watch]) await expectKept(command, /holds the live history of Test Bikes/);

    // A sink of format 2 left no mark.
    removeMark(pipeline.out);
    await expectKept(pipeline.sink, /The store .* before a reset, and may be its last copy/);
    for (const command of [run, watch]) await expectKept(command, /holds a live history/);
    expect(storeOf(pipeline).equals(store)).toBe(true);
    rmSync(join(pipeline.out, ".state"), { recursive: true });
    await expectKept(pipeline.sink, /a live history from 2024-05-01 on, and the pipeline .* does not reach back/);

    const out = scratchFolder();
    await start(["run", ...someFiles(), "--out", out]).succeeds();
    await expectFailure(pipeline.start("sink", "--out", out), /holds the results of files/);
    await stopAll(...second);
  });

  test("is not rebuilt from a topic whose oldest records are gone", async () => {
    const pipeline = new TestPipeline(brokers);
    await pipeline.replay(someFiles(), "--partitions", 1).succeeds();
    await pipeline.drain();
    const topic = `${pipeline.name}.panes`;
    await pipeline.admin(async (admin) => {
      await admin.fetchTopicOffsets(topic);
      await admin.deleteTopicRecords({ topic, partitions: [{ partition: 0, offset: "1" }] });
    });
    writeFileSync(join(pipeline.out, ".state/damaged"), "");
    const [files, store] = [pipeline.files, storeOf(pipeline)];
    await expectFailure(pipeline.sink("--until-done"), /cannot be built again, because the oldest records .* are gone/);
    expect([pipeline.files, storeOf(pipeline).equals(store)]).toEqual([files, true]);
  });
});

describeWithBroker("a pipeline that holds a reading of the future", () => {
  test("opens its outages again and withdraws that hour, with or without the sink's store", async () => {
    const nowMs = earlierMs();
    const [pipeline, feed] = [new TestPipeline(brokers), await serving({ stations: STATIONS, nowMs: () => nowMs })];
    const stages = [
      pipeline.start("watch", feed.url, "--partitions", 2, historyAhead(nowMs)),
      pipeline.process("--partitions", 2),
      pipeline.sink(),
    ];
    await until("the outage is closed", () => CLOSED_OUTAGE.test(pipeline.files["outages.csv"]));
    // Files and topics are written each at their own pace, and a stopped sink leaves the rest to its next start.
    const futureHours = ({ results }) => Object.values(results).filter(({ start_ms }) => start_ms > nowMs);
    await until("that hour is published", async () => futureHours(await pipeline.lastValues()).length === 1);
    await stopAll(...stages);

    const moved = join(scratchFolder(), "moved");
    for (const hasStore of [true, false]) {
      if (!hasStore) renameSync(pipeline.out, moved);
      const sink = pipeline.startWith(EARLIER_CLOCK, "sink", "--out", pipeline.out);
      await until("the outage is open", () => OPEN_OUTAGE.test(pipeline.files["outages.csv"]));
      await until("the topics agree", async () => {
        const values = await pipeline.lastValues();
        expect(futureHours(values)).toEqual([]);
        expect(Object.values(values.alerts).filter(({ kind }) => kind === "empty")).toMatchObject([
          { station: "a", state: "open" },
        ]);
        return true;
      });
      await stopAll(sink);
    }
    expect(Object.keys(pipeline.files)).toEqual(Object.keys(readFolder(moved)));
  });
});
