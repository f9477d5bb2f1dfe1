import { afterAll, expect, test } from "vitest";
import { openPipelineInput } from "../../control/open.ts";
import { DAY_MS } from "../../domain/calendar.ts";
import { claim } from "../../producers/kafka/fenced-writer.ts";
import { serving } from "../gbfs/opening.ts";
import { brokers, describeWithBroker } from "../support/broker/suite.ts";
import { cleanUp, until } from "../support/cli.ts";
import { testLink } from "../support/client.ts";
import { expectFailure, TestPipeline } from "../support/pipeline.ts";

afterAll(cleanUp);

const DIVVY = { system_id: "lyft_chi", name: "Divvy", timezone: "America/Chicago" };
const getter = (stage) => async (path) => fetch(new URL(path, await stage.url()));

describeWithBroker("a feed through Kafka", () => {
  test("stages that start first take its system, and a watcher that starts again knows what was there", async () => {
    const stations = [
      { id: "a", bikes: 5, status: { num_ebikes_available: 2, is_returning: false } },
      { id: "leaves", bikes: 0 },
      { id: "silent", bikes: 0, reportedMs: Date.now() - 2 * DAY_MS },
    ];
    const feed = await serving({ stations, system: DIVVY });
    const pipeline = new TestPipeline(brokers);
    const stages = [pipeline.process("--partitions", 2), pipeline.sink(), pipeline.start("monitor", "--port", 0)];
    await until("the processor has joined", () => stages[0].said.includes("Processing partitions"));
    const watch = (url = feed.url) => pipeline.start("watch", url, "--interval", 0.1, "--port", 0);
    const first = watch();
    await until("the outage is written", () => /^a,.*-0[56]:00,no_returns,/m.test(pipeline.files["outages.csv"]));
    await until("the summary is written", () => pipeline.summary.stock_readings >= 2);
    expect(pipeline.summary).toMatchObject({
      system: "Divvy",
      time_zone: "America/Chicago",
      credit: "Data from Divvy",
    });
    expect(await first.stop()).toBe(0);

    feed.set(stations.filter(({ id }) => id !== "leaves"));
    for (const file of ["gbfs", "station_status"]) feed.break(404, file);
    const second = watch();
    await until("it says why it waits", async () => /HTTP 404/.test(await (await getter(second)("/healthz")).text()));
    feed.mend();
    const statuses = async () => (await getter(stages[2])("/api/stations")).json();
    await until("the station is retired", async () => (await statuses())[1].absent === "retired");
    expect(await statuses()).toMatchObject([{ stock: { ebikes: 2 } }, { id: "leaves" }, { absent: "silent" }]);

    const other = await serving({ system: { ...DIVVY, system_id: "other", name: "Other" } });
    await expectFailure(watch(other.url), /holds data of Divvy .*, not of Other/);
    await expectFailure(pipeline.process("--time-zone", "UTC"), /time zone America\/Chicago, not UTC/);
    expect(await Promise.all([...stages, second].map((stage) => stage.stop()))).toEqual([0, 0, 0, 0]);
  });

  test("a live pipeline that declared no system, as in format 1, goes on in its own zone", async () => {
    const pipeline = new TestPipeline(brokers);
    const link = testLink(brokers);
    await claim(await openPipelineInput(link, { name: pipeline.name, partitions: 1, timeZone: "Europe/Madrid" }), true);
    link.close();
    const watcher = pipeline.start("watch", (await serving({ system: DIVVY })).url);
    await until("it publishes", () => watcher.said.includes("Publishing"));
    const stages = [watcher, pipeline.process(), pipeline.sink()];
    await until("a reading is counted", () => pipeline.summary.stock_readings > 0);
    expect(pipeline.summary).toMatchObject({ system: "Divvy", time_zone: "Europe/Madrid" });
    expect(watcher.said).toMatch(/time zone is America\/Chicago.*Europe\/Madrid, which stays/);
    expect(await Promise.all(stages.map((stage) => stage.stop()))).toEqual([0, 0, 0]);
  });
});
