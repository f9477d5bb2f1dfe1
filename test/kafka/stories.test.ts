/** An alert is a story: at any speed and in both modes, it opens once, and then ends in the same way. */
import { lastValueFrom, toArray } from "rxjs";
import { afterAll, beforeAll, expect, test } from "vitest";
import { tickAt } from "../../domain/event.ts";
import { replay } from "../../index.ts";
import { encodeEvent } from "../../schemas/events.ts";
import { brokers, describeWithBroker } from "../support/broker/suite.ts";
import { cleanUp, until } from "../support/cli.ts";
import { paced, someFiles, TestPipeline } from "../support/pipeline.ts";
import { times, trip } from "../support/trips.ts";

afterAll(cleanUp);

const SPEEDS = ["max", paced(2)[1], paced(6)[1]];
const files = someFiles();

/**
 * Each alert's records, without those that only bring a new peak or length. How many of those come depends on the
 * speed.
 */
function storiesOf(records) {
  const stories = {};
  for (const { key, station, kind, opened, state = "deleted", first, cleared, peak, minutes } of records) {
    const name = key ?? `${station}/${kind}/${opened}`;
    if (state !== "open" || first || stories[name]?.length !== 1)
      stories[name] = [...(stories[name] ?? []), { state, first, cleared, peak, minutes }];
  }
  return stories;
}

const embedded = async (speed) =>
  storiesOf(await lastValueFrom(replay(files, { speed, levels: { alertAt: 6 } }).alerts.pipe(toArray())));

let wanted;
beforeAll(async () => {
  wanted = await embedded("max");
});

test("every alert opens first, with the peak that it had then", () => {
  const stories = Object.values(wanted);
  const shapes = new Set(stories.map((story) => story.map(({ state, first }) => `${state} ${first}`).join()));
  expect([...shapes].sort()).toEqual(["open true", "open true,cleared false", "open true,lapsed false"]);
  expect(stories.filter(([first, last]) => last?.peak > first.peak).length).toBeGreaterThan(10);
  expect(stories.filter(([first]) => first.minutes > 0 || first.cleared !== null)).toEqual([]);
});

test.concurrent.each(SPEEDS.slice(1))("the API tells the same stories at the speed %s", async (speed) => {
  expect(await embedded(speed)).toEqual(wanted);
});

describeWithBroker("through Kafka", () => {
  test.each(SPEEDS)("the topic and the API tell the same stories at the speed %s", async (speed) => {
    const pipeline = new TestPipeline(brokers);
    const kafka = { brokers: [brokers], name: pipeline.name, partitions: 3 };
    const updates = await lastValueFrom(replay(files, { speed, kafka, levels: { alertAt: 6 } }).alerts.pipe(toArray()));
    expect(storiesOf(updates)).toEqual(wanted);
    expect(storiesOf(await pipeline.records("alerts"))).toEqual(wanted);
  });

  test("another producer's live movements open an alert at its next tick, and a recovery withdraws it", async () => {
    const pipeline = new TestPipeline(brokers);
    const stages = [pipeline.process("--partitions", 2, "--time-zone", "UTC"), pipeline.sink()];
    await until("the pipeline exists", () => pipeline.status());
    const message = (key, event, partition?) => ({ key, partition, value: Buffer.from(encodeEvent(event)) });
    const departure = { kind: "departure", trip: trip("2024-05-06T08:10Z", 7, null) };
    await pipeline.produce(
      "movements",
      times(6, () => message("7", departure)),
    );
    await until("they are counted", () => pipeline.summary.counted === 6);
    expect(await pipeline.records("alerts")).toEqual([]);

    const ticks = (time: string) => times(2, (partition) => message("tick", tickAt(Date.parse(time)), partition));
    await pipeline.produce("movements", ticks("2024-05-06T08:11Z"));
    const alert = await until("the alert opens", async () => (await pipeline.records("alerts"))[0]);
    expect(alert).toMatchObject({ key: "7/deficit/2024-05-06T08:00+00:00", state: "open", first: true, peak: 6 });

    const arrival = message("7", { kind: "arrival", trip: trip("2024-05-06T08:20Z", null, 7) });
    await pipeline.produce("movements", [arrival, ...ticks("2024-05-06T09:00Z")]);
    const next = await until("the hour ends below the level", async () => (await pipeline.records("alerts"))[1]);
    expect(next).toMatchObject({ key: alert.key, deleted: true });
    await Promise.all(stages.map((stage) => stage.stop()));
  });

  test("the topic tells the same stories if the sink is killed, and compaction spares a week of it", async () => {
    const pipeline = new TestPipeline(brokers);
    const stages = [
      pipeline.replay(files, paced(6), "--partitions", 3),
      pipeline.process("--until-done", "--partitions", 3),
    ];
    const sink = pipeline.sink();
    await until("some alerts are published", async () => (await pipeline.records("alerts")).length > 20);
    await sink.stop("SIGKILL");
    await Promise.all([...stages, pipeline.sink("--until-done")].map((stage) => stage.succeeds()));
    expect(storiesOf(await pipeline.records("alerts"))).toEqual(wanted);

    const resources = [{ type: 2, name: `${pipeline.name}.alerts`, configNames: ["min.compaction.lag.ms"] }];
    const described = await pipeline.admin((admin) => admin.describeConfigs({ resources }));
    expect(described.resources[0].configEntries).toMatchObject([{ configValue: "604800000" }]);
  });
});
