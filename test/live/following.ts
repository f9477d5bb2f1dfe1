/** A follower in the test's own process. It reads one step at a time, and can be killed between two commits. */

import { onTestFinished } from "vitest";
import { LiveFiles } from "../../producers/follow/files.ts";
import { type Found, Position, SINCE } from "../../producers/follow/step.ts";
import { Globs } from "../../producers/input/containers/skip.ts";
import { layoutsWith } from "../../producers/input/layouts/list.ts";
import { calendar } from "../support/core.ts";

export const HEADER = "start,duration,origin,destination\n";
/**
 * These rows have no id, so only the position in the file stops them from counting twice. Each has its own duration.
 */
export const csv = (...numbers: number[]) => numbers.map((n) => `2024-05-01 08:00:00,${n},1,23\n`).join("");
export const json = (...numbers: number[]) =>
  numbers
    .map((n) => `${JSON.stringify({ start: "2024-05-01 08:00:00", duration: n, origin: 1, destination: 23 })}\n`)
    .join("");

export async function following(path: string, { skip = [], columns = {}, ...more } = {}) {
  const warnings: string[] = [];
  const log = { debug() {}, info() {}, warn: (...parts) => warnings.push(parts.at(-1)) };
  const options = { calendar, layouts: layoutsWith(columns), log, globs: await Globs.of(skip), ...more };
  const committed = new Map([[SINCE, String(Date.now())]]);
  const open = () => {
    const position = new Position(Array.from(committed, ([name, text]) => [name, JSON.parse(text)]));
    const source = new LiveFiles(path, options);
    return { position, source, steps: source.steps(position, new AbortController().signal) };
  };
  let run = open();
  onTestFinished(() => void run.steps.return(null));
  return {
    warnings,
    committed,
    trouble: () => run.source.trouble?.text ?? null,
    async kill() {
      await run.steps.return(null);
      run = open();
    },
    async found() {
      const found: Found[] = [];
      for (let step = await run.steps.next(); step.value; step = await run.steps.next()) found.push(...step.value);
      return found;
    },
    /** The new trips' durations, and the lines of rejected rows as text. */
    async look() {
      const taken: (number | string)[] = [];
      for (let step = await run.steps.next(); step.value; step = await run.steps.next()) {
        for (const row of step.value.flatMap(({ rows }) => rows))
          taken.push(row.kind === "trip" && row.destination === 23 ? row.durationS : `${row.kind} ${row.line}`);
      }
      for (const [name, place] of run.position.takeChanges()) committed.set(name, JSON.stringify(place));
      return taken;
    },
  };
}
