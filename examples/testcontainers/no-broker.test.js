import assert from "node:assert/strict";
import { test } from "node:test";
import { testDriver } from "bicistream/testing";

test("a station that loses two bikes has an alert, before the hour ends", () => {
  const driver = testDriver({ timeZone: "Europe/Madrid", levels: { alertAt: 2 } });
  driver.send({ start: "2024-05-06T08:03+02:00", end: "2024-05-06T08:20+02:00", origin: 31, destination: 7 });
  driver.send({ start: "2024-05-06T08:05+02:00", end: "2024-05-06T08:15+02:00", origin: 31, destination: 8 });
  assert.deepEqual(
    driver.alerts.map(({ station, kind, state }) => `${station} ${kind} ${state}`),
    ["31 deficit open"],
  );
});
