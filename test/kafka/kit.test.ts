import kafkajs from "kafkajs";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { codecs, readTopic, serveFeed, simulate, startKafka, testDriver } from "../../api/testing/index.ts";
import { brokers, describeWithBroker } from "../support/broker/suite.ts";
import { cleanUp, until } from "../support/cli.ts";
import { TestPipeline } from "../support/pipeline.ts";

const { trips } = simulate({ scale: 0.05 });
const OPTIONS = { windows: ["60m"], levels: { alertAt: 3 } };

describeWithBroker("the testing kit", () => {
  let kafka;
  beforeAll(async () => {
    kafka = await startKafka({ brokers: brokers.split(",") });
  });
  afterAll(() => Promise.all([kafka.stop(), cleanUp()]));
  const topicsOf = async ({ name }) =>
    (await new TestPipeline(brokers).admin((admin) => admin.listTopics())).filter((topic) => topic.startsWith(name));

  async function consuming(pipeline, kind, eachMessage, fromBeginning = true) {
    const groupId = `${pipeline.name}-${kind}-${fromBeginning}`;
    const consumer = new TestPipeline(brokers).client.consumer({ groupId, maxWaitTimeInMs: 100 });
    onTestFinished(() => consumer.disconnect());
    await consumer.subscribe({ topic: pipeline.topics[kind], fromBeginning });
    await consumer.run({ eachMessage });
    return groupId;
  }

  test("a consumer may start first, gets what a driver holds, and the topics go afterwards", async () => {
    const [pipeline, alerts] = [await kafka.pipeline(OPTIONS), new Map()];
    let movements = 0;
    const groups = [
      await consuming(pipeline, "alerts", async ({ message }) => {
        await new Promise((resolve) => setTimeout(resolve, 2));
        alerts.set(String(message.key), codecs.alerts.decode(message.value));
      }),
      await consuming(pipeline, "movements", ({ message }) => {
        if (codecs.movements.decode(message.value).type === "Movement") movements++;
      }),
    ];
    await pipeline.replay(trips).done;
    for (const group of groups) await pipeline.caughtUp(group);
    const driver = testDriver(OPTIONS).send(trips).advanceTo("2019-09-03");
    const withoutFirst = (records) => new Set(records.filter(Boolean).map(({ first: _, ...alert }) => alert));
    expect(driver.alerts.length).toBeGreaterThan(20);
    expect(withoutFirst([...alerts.values()])).toEqual(withoutFirst(driver.alerts));
    expect(movements).toBe(2 * trips.length);

    for (const kind of ["movements", "results", "windows", "alerts"]) {
      const records = (await pipeline.read(kind)).filter(({ value }) => value);
      const again = records.map(({ value }) => codecs[kind].encode(value));
      expect(again.map(({ key, value }) => JSON.stringify([key, codecs[kind].decode(value)]))).toEqual(
        records.map(({ key, value }) => JSON.stringify([key, value])),
      );
      expect(records.length).toBeGreaterThan(20);
    }

    const late = await consuming(pipeline, "results", () => {}, false);
    await expect(pipeline.caughtUp(late, { timeoutMs: 200 })).rejects.toMatchObject({
      code: "TIMEOUT",
      message: expect.stringMatching(/has not committed offset 0 of .*results.* 1 member\. Does it read from the beg/),
    });
    await expect(pipeline.caughtUp("nobody", { timeoutMs: 0 })).rejects.toThrow(/reads none .* 0 members/);
    expect(await topicsOf(pipeline)).toHaveLength(7);
    await pipeline.remove();
    expect(await topicsOf(pipeline)).toEqual([]);
  });

  test("a feed's change is read as soon as it is published, and a time-out says what was read", async () => {
    const [pipeline, feed] = [await kafka.pipeline(), await serveFeed({ stations: [{ id: 7, bikes: 0 }] })];
    onTestFinished(() => feed.close());
    const watcher = pipeline.watch(feed.url, { interval: 0.1 });
    const isEmpty = (state) => ({ until: ({ value }) => value.kind === "empty" && value.state === state });
    await pipeline.read("alerts", isEmpty("open"));
    await expect(pipeline.read("alerts", { ...isEmpty("cleared"), timeoutMs: 2000 })).rejects.toMatchObject({
      code: "TIMEOUT",
      message: expect.stringMatching(
        /alerts after 2 s: it gave \d records?, ending with:.*7\/empty\/.*"state":"open"/s,
      ),
    });
    feed.update(7, { bikes: 9 });
    expect((await pipeline.read("alerts", isEmpty("cleared"))).at(-1).value.station).toBe("7");
    await pipeline.remove();
    await watcher.done;
  });

  test("records from the codecs are counted, and a topic is read without its aborted records", async () => {
    const { name, topics } = await kafka.pipeline({ partitions: 1 });
    const commands = new TestPipeline(brokers, name);
    const stages = [commands.process(), commands.sink()];
    const trip = {
      type: "Movement",
      startMs: 1e12,
      durationS: 60,
      origin: 1,
      destination: 2,
      userType: 1,
      ageRange: 0,
    };
    const tick = { type: "Tick", replay: "mine", streamMs: 1e12 + 7.2e6, closesAll: true, ended: true };
    const messages = [{ ...trip, kind: "departure", user: "rider" }, { ...trip, kind: "arrival" }, tick].map(
      codecs.movements.encode,
    );
    await until("the processor has declared the pipeline", () => commands.status());
    const createPartitioner = kafkajs.Partitioners.DefaultPartitioner;
    const producer = commands.client.producer({ transactionalId: name, createPartitioner });
    onTestFinished(() => producer.disconnect());
    await producer.connect();
    for (const end of ["abort", "commit"]) {
      const transaction = await producer.transaction();
      await transaction.send({ topic: topics.movements, messages });
      await transaction[end]();
    }
    const results = await readTopic(kafka, topics.results, { until: ({ key }) => key.startsWith("1/day/") });
    expect(results.at(-1).value).toMatchObject({ departures: 1, unique_users: 1 });
    expect((await readTopic(kafka, topics.movements)).map(({ key }) => key)).toEqual(["1", "2", "tick"]);
    const never = readTopic(kafka, topics.movements, { until: () => false, timeoutMs: 2000 });
    await expect(never).rejects.toThrow(/^(?!.*rider).*3 records/s);
    await Promise.all(stages.map((stage) => stage.stop()));
  });

  test("a watcher of an iterable ends with it, and two replays of one day add up", async () => {
    const [live, files] = await Promise.all([kafka.pipeline(), kafka.pipeline()]);
    const [watched] = await Promise.all([live.watch(trips).done, files.replay(trips.slice(0, 100)).done]);
    expect(watched.counted).toBe(trips.length);
    expect((await files.replay(trips.slice(100)).done).counted).toBe(trips.length);
  });

  test("mistakes are named", async () => {
    await expect(readTopic(kafka, "none.alerts")).rejects.toThrow("There is no topic none.alerts.");
    await expect(readTopic(kafka, "none.alerts", { until: Boolean, timeoutMs: 200 })).rejects.toThrow("was not found");
    await expect(readTopic(kafka, "orders")).rejects.toThrow(/NAME\.movements, \.results/);
    await expect(kafka.pipeline({ window: "15m" })).rejects.toThrow("options.window is not valid");
    expect(() => codecs.movements.encode({ type: "Tick", streamMs: "now" })).toThrow("streamMs, closesAll, ended.");
    expect(() => codecs.alerts.decode(Buffer.from("{}"))).toThrow("no value of the topic NAME.alerts");
  });
});
