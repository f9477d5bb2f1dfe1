import assert from "node:assert/strict";
import { after, test } from "node:test";
import { simulate, startKafka } from "bicistream/testing";
import { startAlertService } from "./alert-service.js";

const kafka = await startKafka();
after(() => kafka.stop());

test("the service opens a ticket for each deficit of a simulated day", async (t) => {
  const pipeline = await kafka.pipeline();
  const service = await startAlertService({ brokers: kafka.brokers, topic: pipeline.topics.alerts });
  t.after(() => service.stop());

  await pipeline.replay(simulate({ days: 1, seed: 1 }).trips).done;
  await pipeline.caughtUp(service.group);
  assert.equal(service.tickets.size, 12);
  assert.equal(service.tickets.get("177/deficit/2019-09-01T12:00+02:00"), "177");
});
