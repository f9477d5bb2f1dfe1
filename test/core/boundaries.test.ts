/** Each of these fails if one comparison or one safeguard is changed. */
import { expect, test } from "vitest";
import { Vitals } from "../../domain/vitals.ts";
import { FileSink } from "../../sinks/files/file-sink.ts";
import { changeReader, core, filesOf, lastTick, newTotals, resultsOf, rowsOf } from "../support/core.ts";
import { reading, times, trip } from "../support/trips.ts";

const at = (hour) => `2020-04-22T${String(hour).padStart(2, "0")}:00+02:00`;

test("a replay has ended only when its last tick has passed every partition", () => {
  const totals = newTotals({ partitions: 2 });
  const state = () => [totals.clock.hasEnded("replay"), JSON.parse(filesOf(totals)["summary.json"]).complete];
  totals.fold({ partition: 0, offset: 0, panes: [lastTick()] });
  expect(state()).toEqual([false, false]);
  totals.fold({ partition: 1, offset: 0, panes: [lastTick()] });
  expect(state()).toEqual([true, true]);
});

test("results are not complete while a replay that published facts has not been seen at all", () => {
  const totals = core().feed(lastTick());
  totals.noteReplays(["replay", "lost"].map((id) => ({ id, ended: true, published: 1, hours: [] })));
  expect(totals.clock.complete).toBe(false);
});

test("an alert clears when the running deficit is exactly half the level", () => {
  const rows = [...times(4, () => trip(at(7), 1, null)), ...times(2, () => trip(at(8), null, 1))];
  expect(rowsOf(resultsOf(rows, { levels: { alertAt: 4 } })["alerts.csv"])).toEqual([`${at(7)},1,deficit,${at(8)},4`]);
});

test("a low alert opens at exactly its level, and clears at exactly the other", () => {
  const rows = [3, 2, 4, 5, 9].map((bikes, i) => reading(Date.parse(at(7 + i)), "1", bikes, 10));
  const alerts = changeReader()(core().feed(...rows, lastTick())).map(({ alert }) => alert);
  expect(alerts).toMatchObject([{ kind: "low", startMs: Date.parse(at(8)), endMs: Date.parse(at(10)) }]);
});

/** Writes to a folder that notes each file as it is made, and returns the summaries' `complete` among the names. */
async function written(totals, { holdsResults = false, meanwhile = () => {} }) {
  const order = [];
  const folder = {
    holds: () => holdsResults,
    checkReplaceable() {},
    stampOf: () => null,
    async write(_, files) {
      for (const { name, content } of files) {
        if (name === "alerts.csv") meanwhile();
        order.push(name === "summary.json" ? JSON.parse(String(content())).complete : name);
      }
    },
  };
  await new FileSink(folder, { log: { info() {} }, vitals: new Vitals() }).writeAll(totals);
  return order;
}

test("earlier results are marked incomplete before any of their files is replaced", async () => {
  const order = await written(core().feed(trip(at(8), 1, 2), lastTick()), { holdsResults: true });
  expect([order[0], order.at(-1)]).toEqual([false, true]);
});

test("the summary does not say complete if the totals changed while the files were written", async () => {
  const { feed } = core();
  const meanwhile = () => feed(trip(at(9), 1, 2), lastTick({ replay: "second" }));
  expect((await written(feed(trip(at(8), 1, 2), lastTick()), { meanwhile })).at(-1)).toBe(false);
});
