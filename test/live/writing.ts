import { expect } from "vitest";
import { jsonLine, someTrips } from "../support/trips.ts";

/** Simulated trips of long ago, with repeats, as lines. */
export const someLines = (count: number) => someTrips(3, { count, whole: true }).map((row) => `${jsonLine(row)}\n`);

/** A live source never says that it is complete, and its report says so too. */
export function expectResultsOfRun(found, wanted) {
  const names = (files) => Object.keys(files).filter((name) => /\.(csv|txt)$/.test(name));
  expect(names(found)).toEqual(names(wanted));
  for (const name of names(wanted)) expect(found[name], name).toBe(wanted[name]);
  const ledger = (files) => ({ ...JSON.parse(files["summary.json"]), complete: null });
  expect(ledger(found)).toEqual(ledger(wanted));
}

/** The same, for rows of which `run` has something to say as a whole, which a watcher does not. */
export function expectFiguresOfRun(...both) {
  const quiet = (files) => JSON.stringify({ ...JSON.parse(files["summary.json"]), warnings: [] });
  expectResultsOfRun(...both.map((files) => ({ ...files, "summary.json": quiet(files) })));
}
