/** What must hold of the outputs of a simulated world. */
import { expect } from "vitest";
import { alertSchema } from "../../schemas/output-schemas.ts";
import { filesOf } from "../support/core.ts";

export const stateOf = ({ follower: { totals }, outputs }) =>
  JSON.stringify([
    totals.clock.complete,
    filesOf(totals),
    // An alert that is still open may have come in one record or in two, and only the last byte shows which.
    Object.entries(outputs).map(([name, topic]) =>
      [...topic].map(([key, value]) => key + value.toString("hex", 0, value.length - Number(name === "alerts"))).sort(),
    ),
  ]);

export function expectState(world, state: string, seed: number) {
  if (stateOf(world) !== state) expect(JSON.parse(stateOf(world)), `seed ${seed}`).toEqual(JSON.parse(state));
}

/** Each alert is opened before anything else is said of it, and again only after a tombstone. */
export function expectStories({ outputLogs }, seed: number) {
  const open = new Set();
  const faults = outputLogs.alerts.filter(([key, value]) => {
    if (!value) return !open.delete(key);
    const { first, state } = alertSchema.type.decode(value, 10).value;
    const isNew = !open.has(key);
    open.add(key);
    return first !== isNew || (first && state !== "open");
  });
  expect(faults, `seed ${seed}`).toEqual([]);
}
