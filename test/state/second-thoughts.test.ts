/** What a fold can take back: its alert levels, and readings that are dated in the future. */
import { afterEach, expect, onTestFinished, test, vi } from "vitest";
import { DEFAULT_LEVELS, identityOf } from "../../domain/alert.ts";
import { NO_CATALOGUE } from "../../producers/catalogue/catalogue.ts";
import { changeReader, core, filesOf, lastTick, newTotals, rowsOf, tick } from "../support/core.ts";
import { Disk } from "../support/stores.ts";
import { HOUR, reading, seeded, someTrips, times } from "../support/trips.ts";

afterEach(() => void vi.useRealTimers());

const NOW = Date.parse("2024-05-30T18:00Z");

/** A reader of the changes, such as the alerts' topic, and the last value that it has of each alert. */
function alertReader() {
  const [read, last] = [changeReader(), new Map()];
  return (totals) => {
    for (const { alert, withdrawn } of read(totals)) {
      if (withdrawn) last.delete(identityOf(alert));
      else last.set(identityOf(alert), alert);
    }
    return Object.fromEntries(last);
  };
}

function add(totals, readings, streamMs, progress = null) {
  const panes = [{ kind: "stock", readings }, tick(streamMs, { replay: null, closesAll: true, progress })];
  totals.fold({ partition: 0, offset: totals.lastOffset(0) + 1, panes });
}

const somePoll = (random, timeMs) =>
  times(6, (id) => {
    const bikes = id === 0 ? 0 : random.pick([0, 0, 1, 4, 8]);
    return reading(timeMs, String(id), bikes, 8 - bikes);
  });

test.each([1, 2, 5, 30, 150_000])("a reading dated %i hours ahead is dropped, as if it had never come", (hours) => {
  vi.setSystemTime(NOW);
  const random = seeded(hours);
  const [spoilt, sound, read] = [newTotals(), newTotals(), alertReader()];
  const history = times(40, (ago) => somePoll(random, NOW - (ago + 1) * HOUR)).flat();
  const strays = [reading(NOW + hours * HOUR, "1", 0, 8), reading(NOW + hours * HOUR + 1000, "9", 8, 0)];
  add(sound, history, NOW - HOUR, 1);
  add(spoilt, [...history, ...strays], NOW + hours * HOUR, 1);
  expect(read(spoilt)).not.toEqual(alertReader()(sound));

  const poll = somePoll(random, NOW);
  for (const totals of [spoilt, sound]) add(totals, poll, NOW);
  expect(filesOf(spoilt)).toEqual(filesOf(sound));
  expect(rowsOf(filesOf(spoilt)["outages.csv"])).toContain("0,2024-05-29T04:00:00+02:00,empty,,2400");
  expect(read(spoilt)).toEqual(alertReader()(sound));
  expect(spoilt.stock.voidedHours).toEqual([
    ["1", NOW + hours * HOUR],
    ["9", NOW + hours * HOUR],
  ]);
});

test("a machine whose clock is set back keeps the readings that it has polled", () => {
  const [disk, random] = [new Disk(), seeded(1)];
  onTestFinished(() => disk.remove());
  const before = newTotals({ store: disk.open() });
  add(before, somePoll(random, NOW), NOW);
  before.checkpoint();
  vi.setSystemTime(NOW - 1000 * HOUR);
  for (const count of [12, 18]) {
    const after = newTotals({ store: disk.open() });
    add(after, somePoll(random, Date.now() - count), Date.now());
    after.checkpoint();
    expect(after.stock.readingCount).toBe(count);
  }
});

test("a fold that is given other levels equals one that always had them, and tells what changed", () => {
  const random = seeded(3);
  const rows = [
    ...someTrips(3, { count: 1500, hours: 72, stations: 10, whole: true }),
    ...times(60, (ago) => somePoll(random, NOW - ago * HOUR)).flat(),
    lastTick(),
  ];
  const levels = { ...DEFAULT_LEVELS, alertAt: 4, lowAt: 4, lowClear: 8 };
  const [changed, wanted, read] = [core().feed(...rows), core({ levels }).feed(...rows), alertReader()];
  expect(read(changed)).not.toEqual(alertReader()(wanted));
  changed.choose({ levels, catalogue: NO_CATALOGUE });
  expect(read(changed)).toEqual(alertReader()(wanted));
  expect(filesOf(changed)).toEqual(filesOf(wanted));
});
