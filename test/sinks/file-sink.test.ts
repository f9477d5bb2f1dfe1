import { Subject } from "rxjs";
import { afterEach, expect, test, vi } from "vitest";
import { Vitals } from "../../domain/vitals.ts";
import { FileSink } from "../../sinks/files/file-sink.ts";
import { core, tick } from "../support/core.ts";
import { trip } from "../support/trips.ts";

afterEach(() => vi.useRealTimers());

test("a slow write of the tables does not lengthen the pause between day files", async () => {
  vi.useFakeTimers();
  const written = [];
  const folder = {
    holds: () => false,
    checkHeld() {},
    stampOf: () => "",
    async write(_, files) {
      const names = files.map(({ name }) => name);
      await new Promise((resolve) => setTimeout(resolve, names.includes("report.html") ? 400 : 1));
      written.push(...names);
    },
  };
  const [{ feed }, changes] = [core(), new Subject()];
  const following = new FileSink(folder, { log: {}, vitals: new Vitals() }).follow(changes).subscribe();
  changes.next(feed(tick("2020-04-22T08:00Z")));
  await vi.advanceTimersByTimeAsync(450);
  changes.next(feed(trip("2020-04-22T08:00Z", 1, 2), tick("2020-04-22T09:00Z")));
  await vi.advanceTimersByTimeAsync(550);
  following.unsubscribe();
  expect(written).toContain("station-hours/2020-04-22.csv");
  expect(written.filter((name) => name === "report.html")).toHaveLength(1);
});
