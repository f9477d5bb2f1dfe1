import { afterEach, expect, test } from "vitest";
import { serving } from "../gbfs/opening.ts";
import { historyOf, OUTAGE, STATIONS, writeTable } from "../live/earlier.ts";
import { brokers, describeWithBroker } from "../support/broker/suite.ts";
import { cleanUp, until } from "../support/cli.ts";
import { TestPipeline } from "../support/pipeline.ts";

afterEach(cleanUp);

describeWithBroker("a history through Kafka", () => {
  test("is published once", async () => {
    const [feed, path, pipeline] = [await serving({ stations: STATIONS }), writeTable(), new TestPipeline(brokers)];
    const first = pipeline.start("watch", feed.url, "--partitions", 2, historyOf(path));
    await until("it is published", () => first.said.includes("Took in"));
    pipeline.process();
    pipeline.sink();
    await until("the feed follows", () => pipeline.summary.stock_readings >= 7);
    await until("the outage is written", () => pipeline.files["outages.csv"].includes(OUTAGE));
    expect(await first.stop()).toBe(0);
    const second = pipeline.start("watch", feed.url, historyOf(path));
    await until("it is known", () => second.said.includes("taken in before"));
  });
});
