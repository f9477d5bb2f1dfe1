import { lastValueFrom, toArray } from "rxjs";
import { expect, test } from "vitest";
import { BICIMAD } from "../../domain/system.ts";
import { Board } from "../../monitor/view/board.ts";
import { follow } from "../../producers/follow/follow.ts";
import { HeldRows } from "../../producers/follow/held-rows.ts";
import { Position, QUIET } from "../../producers/follow/step.ts";
import { valueReader } from "../../producers/follow/topic.ts";
import { layoutsWith } from "../../producers/input/layouts/list.ts";
import { calendar, core, newTotals, settingsWith, tick } from "../support/core.ts";
import { jsonLine, times, trip } from "../support/trips.ts";

test("a quiet source gets a tick each minute, so that its hours pass", async () => {
  let nowMs = 0;
  const position = new Position();
  async function* steps() {
    for (nowMs = 30_000; nowMs < 150_000; nowMs += 1000) yield QUIET;
  }
  const batches = await lastValueFrom(
    follow({ steps }, position, { nowMs: () => nowMs })(() => position.takeChanges()).pipe(toArray()),
  );
  expect(batches.map(({ tick }) => tick.streamMs)).toEqual([30_000, 60_000, 120_000, 150_000]);
});

test("the present shows the hour in progress with its early alerts, but earlier moments wait for its end", () => {
  const at = (time) => Date.parse(`2024-05-01T${time}+02:00`);
  const live = (time) => tick(at(time), { replay: null, closesAll: true, progress: null });
  const { feed } = core({ levels: { alertAt: 3 } });
  expect(new Board(feed(live("08:00"))).viewAt(at("08:00")).deficitFrom).toBe("trips");
  const board = new Board(feed(...times(3, () => trip(at("08:05"), 1, 2)), live("08:20")));
  expect(board.viewAt(at("08:21"))).toMatchObject({
    departures: 3,
    openAlerts: [
      { station: "1", kind: "deficit" },
      { station: "2", kind: "surplus" },
    ],
    stations: [{ runningDeficit: 3 }, { runningDeficit: -3 }],
  });
  expect(board.detailAt(at("08:21"), "1").hours.slice(8, 10)).toMatchObject([{ departures: 3 }, { departures: null }]);
  expect(board.viewAt(at("08:01")).departures).toBe(0);
  feed(live("09:00"));
  expect(board.viewAt(at("09:00")).openAlerts).toHaveLength(2);
});

test.each([
  [BICIMAD, null, "files"],
  [{ ...BICIMAD, id: "other" }, "saved polls", "feed"],
])("the system, and not whether it is live, decides whose station ids they are", (system, replay, wanted) => {
  const totals = newTotals({ settings: { ...settingsWith(), system }, catalogue: { describe: (_, ids) => ids } });
  totals.fold({ partition: 0, offset: 0, panes: [tick(0, { replay })] });
  expect(totals.stations).toBe(wanted);
});

test("a topic's values may be in any known layout, and a bad one is rejected by its offset, without its text", () => {
  const read = valueReader(
    "trips",
    new HeldRows(new Position(), { calendar, layouts: layoutsWith({ user: "rider" }) }),
  );
  const plain = { start: "2024-05-01 08:00", duration: 60, origin: 3, destination: 4, rider: "maria" };
  const values = [
    jsonLine(trip(0, 1, 2)),
    JSON.stringify([plain, plain]),
    null,
    '{"rider": "maria"}',
    '{"rider": "maria',
    JSON.stringify({ ...plain, start: "soon" }),
  ];
  const rows = values
    .flatMap((value, offset) => read(0, [{ value: value && Buffer.from(value), offset }]))
    .flatMap(({ rows }) => rows);
  expect(rows).toMatchObject([{ origin: 1 }, { origin: 3 }, { origin: 3 }, { line: 3 }, { line: 4 }, { line: 5 }]);
  expect(JSON.stringify(rows)).not.toContain("maria");
});
