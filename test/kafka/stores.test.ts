import { existsSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { brokers, describeWithBroker } from "../support/broker/suite.ts";
import { cleanUp, scratchFolder, until } from "../support/cli.ts";
import { embeddedResults, expectFailure, expectSameFiles, someFiles, TestPipeline } from "../support/pipeline.ts";

afterAll(cleanUp);

const ask = async (stage, path) => (await fetch(new URL(path, await stage.url()))).text();

/** How many pane records a stage has read by the time that it has caught up. */
async function recordsRead(stage) {
  const metrics = await until("it has caught up", async () => {
    const text = await ask(stage, "/metrics");
    return text.includes("\nbicistream_stream_time_seconds") && text;
  });
  return Number(/^bicistream_records_total\S* (\d+)/m.exec(metrics)[1]);
}

describeWithBroker("the store of a sink or a monitor", () => {
  test("spares a restart the panes, takes a later replay, and is built anew after a reset", async () => {
    const [pipeline, first, second] = [new TestPipeline(brokers), someFiles(1), someFiles(2, "2019-10-20T20:00Z")];
    await pipeline.replay(first).succeeds();
    await pipeline.drain();
    const published = await pipeline.records("results");
    rmSync(join(pipeline.out, "station-hours/2019-10-26.csv"));

    const again = pipeline.sink("--port", 0);
    expect(await recordsRead(again)).toBe(0);
    expect(await again.stop()).toBe(0);
    expectSameFiles(pipeline.files, await embeddedResults(first));
    expect(await pipeline.records("results")).toHaveLength(published.length);

    await pipeline.replay(second).succeeds();
    await pipeline.drain();
    expectSameFiles(pipeline.files, await embeddedResults([...first, ...second]));

    await pipeline.start("reset", "--yes").succeeds();
    await pipeline.replay(second).succeeds();
    const [, sink] = await pipeline.drain();
    expect(sink.said).toMatch(/belongs to another pipeline, or to this one before a reset, so it is built again/);
    expectSameFiles(pipeline.files, await embeddedResults(second));

    writeFileSync(join(pipeline.out, ".state/store.db"), "no database ".repeat(500));
    await expectFailure(pipeline.sink("--until-done"), /is damaged.*remove .*\.state, and run the same command again/);
  });

  test("gives a monitor the same page after a restart, and a second monitor works without it", async () => {
    const [pipeline, cache] = [new TestPipeline(brokers), scratchFolder()];
    await pipeline.run(someFiles()).succeeds();
    const state = join(cache, "bicistream/monitor", pipeline.name);
    const monitor = (...more) => pipeline.startWith({ XDG_CACHE_HOME: cache }, "monitor", "--port", 0, ...more);

    const first = monitor();
    expect(await recordsRead(first)).toBeGreaterThan(0);
    const view = await ask(first, "/api/view");
    const [beside, insisting] = [monitor(), monitor("--state", state)];
    await expectFailure(insisting, /is in use by another bicistream/);
    expect(await recordsRead(beside)).toBeGreaterThan(0);
    expect([await ask(beside, "/api/view"), beside.said]).toEqual([view, expect.stringMatching(/all panes are read/)]);
    await Promise.all([first.stop(), beside.stop()]);

    expect(existsSync(join(state, "store.db"))).toBe(true);
    const again = monitor();
    expect([await recordsRead(again), await ask(again, "/api/view")]).toEqual([0, view]);
  });
});
