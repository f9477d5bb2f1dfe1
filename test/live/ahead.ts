/** A history with a reading that is dated five hours ahead. */
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { scratchFolder } from "../support/cli.ts";
import { HOUR } from "../support/trips.ts";

export const STATIONS = [
  { id: "a", bikes: 0 },
  { id: "b", bikes: 5 },
];

const SLOW_MS = 6 * HOUR;

/** At this time the reading is in the future. A command with the real clock believes it, since its time has come. */
export const earlierMs = () => Date.now() - SLOW_MS;

/** The environment of a command whose clock shows that time. */
export const EARLIER_CLOCK = {
  NODE_OPTIONS: `--import=data:text/javascript,${encodeURIComponent(`const now = Date.now; Date.now = () => now() - ${SLOW_MS};`)}`,
};

/** Station `a` has been empty for an hour. */
export function historyAhead(nowMs: number) {
  const path = join(scratchFolder(), "earlier.csv");
  const row = (id, hours, bikes) => `${id},${new Date(nowMs + hours * HOUR).toISOString()},${bikes}\n`;
  writeFileSync(path, `dock,time,bikes\n${row("a", -1, 0)}${row("b", -1, 5)}${row("b", 5, 0)}`);
  return ["--history", path, "--columns", "station=dock", "--interval", 0.05];
}

export const OPEN_OUTAGE = /^station.*\na,[^,]+,empty,,60\n$/;
export const CLOSED_OUTAGE = /^a,[^,]+,empty,[^,]+,60$/m;
