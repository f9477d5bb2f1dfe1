import { Subject } from "rxjs";
import { expect, onTestFinished, test, vi } from "vitest";
import { wholePolls } from "../../state/panes/pane-follower.ts";
import { newTotals, tick } from "../support/core.ts";

/** `bring` gives a partition a tick of this second. `shown` has the slowest partition's second at each emission. */
function threePartitions(replay) {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  const [totals, changes, shown] = [newTotals({ partitions: 3 }), new Subject(), []];
  let offset = 0;
  const fold = (partition, second) =>
    totals.fold({ partition, offset: offset++, panes: [tick(1000 * second, { replay })] });
  for (const partition of [0, 1, 2]) fold(partition, 1);
  changes.pipe(wholePolls()).subscribe(({ clock }) => shown.push(clock.now.streamMs / 1000));
  const bring = (partition, second) => {
    fold(partition, second);
    changes.next(totals);
  };
  return { bring, shown };
}

test("a poll is shown once, as soon as its last partition has come", () => {
  const { bring, shown } = threePartitions(null);
  bring(0, 2);
  bring(2, 2);
  expect(shown).toEqual([]);
  bring(1, 2);
  expect(shown).toEqual([2]);
  vi.advanceTimersByTime(1000);
  expect(shown).toEqual([2]);
});

test("a partition that is stuck delays the others by a quarter of a second", () => {
  const { bring, shown } = threePartitions(null);
  bring(0, 2);
  vi.advanceTimersByTime(249);
  bring(1, 2);
  expect(shown).toEqual([]);
  vi.advanceTimersByTime(1);
  expect(shown).toEqual([1]);
});

test("a replay is never held back", () => {
  const { bring, shown } = threePartitions("replay");
  bring(0, 2);
  expect(shown).toEqual([1]);
});
