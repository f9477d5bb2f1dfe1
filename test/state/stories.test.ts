/** An alert that a reader has been told of must not change only because of the order in which panes arrive. */
import { expect, test } from "vitest";
import { changeReader, core, lastTick, newTotals, tick } from "../support/core.ts";
import { HOUR, reading, times, trip } from "../support/trips.ts";

const FROM = Date.parse("2020-04-22T06:00Z");

test("an outage does not end because another partition is hours ahead, but does once its own has passed in silence", () => {
  const totals = newTotals({ partitions: 2 });
  let offset = 0;
  const fold = (partition, hour, readings) =>
    totals.fold({ partition, offset: ++offset, panes: [{ kind: "stock", readings }, tick(FROM + hour * HOUR)] });
  const states = () =>
    totals.stock.alertsOn(totals.stock.days[0].day).flatMap(({ kind, state }) => (kind === "empty" ? state : []));
  fold(0, 0, [reading(FROM, "1", 0, 9)]);
  fold(1, 9, [reading(FROM + 9 * HOUR, "2", 9, 9)]);
  expect(states()).toEqual(["open"]);
  fold(0, 8, []);
  expect(states()).toEqual(["cleared"]);
});

test("an alert stays while a later replay of the day before spills into its day", () => {
  const { feed } = core({ levels: { alertAt: 2 } });
  const changes = changeReader();
  expect(changes(feed(...times(3, () => trip(FROM, 1, 2)), lastTick()))).toHaveLength(2);
  const spill = trip("2020-04-21T22:10Z", 7, 8);
  expect(changes(feed(spill, tick(spill.startMs, { replay: "earlier", closesAll: true })))).toEqual([]);
  expect(changes(feed(lastTick({ replay: "earlier" })))).toEqual([]);
});
