import { expect, test, vi } from "vitest";
import { endingOf, withUpdates } from "../../api/updates.ts";
import { core, lastTick, settingsWith, tick } from "../support/core.ts";
import { times, trip } from "../support/trips.ts";

test("after a fold has started over, its lower versions are still emitted", async () => {
  const closing = tick("2020-04-22T12:00Z", { closesAll: true });
  const first = core();
  for (let i = 0; i < 5; i++) first.feed(trip("2020-04-22T10:00Z", 1, 2), closing);
  const [before, after] = [first.feed(), core().feed(trip("2020-04-22T10:00Z", 3, 4), lastTick())];
  expect(after.version).toBeLessThan(before.version);

  const { results, done } = withUpdates({}, async (emit) => {
    await Promise.resolve();
    emit(before);
    emit(after);
    emit(after);
    return endingOf(after);
  });
  const hours = [];
  results.subscribe(({ size, station }) => size === "hour" && hours.push(station));
  await done;
  expect(hours).toEqual([1, 2, 3, 4]);
});

/** Emits the totals after each step, to whatever the caller has subscribed to by its next `await`. */
const updatesOf = ({ totals, feed }, ...steps) =>
  withUpdates({}, async (emit) => {
    await Promise.resolve();
    for (const step of steps) emit(feed(...step));
    return endingOf(totals);
  });
const closing = (time: string) => tick(`2020-04-22T${time}Z`, { closesAll: true });
const leaving = times(3, () => trip("2020-04-22T10:05Z", 1, null));

test("a watermark follows the windows that it makes whole, and nothing is summed for nobody", async () => {
  const settings = { ...settingsWith(), windows: ["15m"] };
  const steps = [
    [...leaving, closing("10:06")],
    [trip("2020-04-22T10:07Z", 1, null), closing("10:15")],
    [closing("10:30")],
  ];
  const { windows, watermarks, done } = updatesOf(core({ settings }), ...steps);
  const told = [];
  windows.subscribe(({ station, start, departures }) => told.push(`${station} ${start} ${departures}`));
  watermarks.subscribe(({ stream_ms }) => told.push(new Date(stream_ms).toISOString().slice(11, 16)));
  await done;
  expect(told).toEqual(["1 2020-04-22T12:00+02:00 3", "10:06", "1 2020-04-22T12:00+02:00 4", "10:15", "10:30"]);

  const unheard = core({ settings });
  const summed = vi.spyOn(unheard.totals.windows, "on");
  await updatesOf(unheard, ...steps).done;
  expect(summed).not.toHaveBeenCalled();
});
