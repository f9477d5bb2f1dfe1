import { expect, test } from "vitest";
import { Coverage } from "../../control/proof/coverage.ts";
import { Processor } from "../../processors/processor.ts";
import { SpanCounter } from "../../processors/span-counter.ts";
import { calendar, settingsWith } from "../support/core.ts";

test("a station that is described with no time, in a span with no tick, is dated by the last tick before", async () => {
  const sent = { coverage: new Coverage(""), streamMs: 5000 };
  const counter = new SpanCounter(new Processor(settingsWith(), calendar), sent, "");
  await counter.addUnsealed({ offset: 0 }, async () => [{ kind: "station", station: { id: "1" } }]);
  expect(counter.close().panes).toContainEqual({ kind: "stations", stations: [{ id: "1" }], timeMs: 5000 });
});
