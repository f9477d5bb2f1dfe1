import { expect, test } from "vitest";
import { endingOf, withUpdates } from "../../api/updates.ts";
import { core, lastTick, tick } from "../support/core.ts";
import { trip } from "../support/trips.ts";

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
