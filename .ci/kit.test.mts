// A user's test in TypeScript. `.ci/check-api` checks it against the installed package's types, and runs it twice: under
// Vitest, which has a global `test`, and under `node:test`. It needs KAFKA_BROKERS.
import assert from "node:assert/strict";
import { test as nodeTest } from "node:test";
import { BicistreamError, count, table } from "bicistream";
import { type AlertRecord, codecs } from "bicistream/codecs";
import { readTopic, serveFeed, simulate, startKafka, testDriver } from "bicistream/testing";

const { test = nodeTest } = globalThis as { test?: typeof nodeTest };

test("a driver counts a table from the main module, and throws that module's errors", () => {
  const { trips } = simulate({ scale: 0.02 });
  const driver = testDriver({ analysis: [table({ name: "all", by: {}, measures: { trips: count } })] }).send(trips);
  assert.deepEqual(driver.tables.all, [{ trips: trips.length }]);
  // @ts-expect-error: a trip has a start.
  assert.throws(() => driver.send({ origin: 1 }), BicistreamError);
});

test("a feed's alert is in its topic", async () => {
  const [kafka, feed] = await Promise.all([startKafka(), serveFeed({ stations: [{ id: 1, bikes: 0 }] })]);
  try {
    const { name, watch } = await kafka.pipeline({ partitions: 1 });
    watch(feed.url);
    const records = await readTopic(kafka, `${name}.alerts` as const, {
      until: ({ value }) => value?.kind === "empty",
      timeoutMs: 120_000,
    });
    const alert: AlertRecord = records.at(-1)!.value!;
    assert.equal(codecs.alerts.encode(alert).key, `1/empty/${alert.opened}`);
  } finally {
    await Promise.all([kafka.stop(), feed.close()]);
  }
});

test("with no broker and no Testcontainers, it says what to install", async () => {
  const { KAFKA_BROKERS } = process.env;
  process.env.KAFKA_BROKERS = "";
  const starting = startKafka();
  process.env.KAFKA_BROKERS = KAFKA_BROKERS;
  await assert.rejects(starting, { code: "BROKER_MISSING", message: /npm install --save-dev testcontainers/ });
});
