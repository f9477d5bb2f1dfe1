import { readFileSync, writeFileSync } from "node:fs";
import { assertAgree } from "../agreement.ts";
import type { Case } from "../findings.ts";
import { measure } from "../measure.ts";
import { race } from "../race.ts";
import { ours } from "../runners.ts";

const SPEED = 3600;

export const paced: Case = {
  title: `Six simulated days at \`--speed ${SPEED}\``,
  async run(workspace) {
    const file = `${workspace.newLane().out}.json`;
    const scheduleS = writeSlice(await workspace.trips("days"), file) / 1000 / SPEED;
    const [unpaced] = await race(workspace, [ours("`--speed max`", file)]);
    const slow = { label: "the paced run", ...workspace.newLane() };
    const { seconds, cpuS } = await measure(ours(slow.label, file, "--speed", String(SPEED)).command(slow));
    assertAgree(slow, unpaced);
    const deviation = (takenS: number) => 100 * Math.abs(takenS / scheduleS - 1);
    return {
      standings: [unpaced],
      figures: [
        { what: "Schedule", value: scheduleS, unit: " s" },
        { what: "From start to exit", value: seconds, unit: " s" },
        { what: "Off schedule, start-up and last writes included", value: deviation(seconds), unit: "%", atMost: 1 },
        { what: "Off schedule, less the unpaced run's time", value: deviation(seconds - unpaced.seconds), unit: "%" },
        { what: "Share of a core", value: (100 * cpuS) / seconds, unit: "%", atMost: 10 },
      ],
    };
  },
};

/**
 * Leaves out the trips that end after the last one starts, and returns the span in milliseconds. A replay skips the
 * empty stretches between such stragglers, so with them it would have no schedule to be held to.
 */
function writeSlice(from: string, to: string): number {
  const trips = readFileSync(from, "latin1")
    .trimEnd()
    .split("\n")
    .map((line) => {
      const { unplug_hourTime, travel_time } = JSON.parse(line);
      const startMs = Date.parse(unplug_hourTime);
      return { line, startMs, endMs: startMs + Math.max(0, travel_time) * 1000 };
    });
  const kept = trips.filter(({ endMs }) => endMs <= trips.at(-1)!.startMs);
  writeFileSync(to, kept.map(({ line }) => `${line}\n`).join(""), "latin1");
  return kept.reduce((last, { endMs }) => Math.max(last, endMs), 0) - kept[0]!.startMs;
}
