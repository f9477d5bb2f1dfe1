import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { scratchFolder } from "../support/cli.ts";

export const STATIONS = [
  { id: "a", bikes: 5 },
  { id: "b", bikes: 5 },
];
export const OUTAGE = "a,2024-05-01T08:00:00+02:00,empty,2024-05-01T10:00:00+02:00,120\n";

export function writeTable() {
  const path = join(scratchFolder(), "earlier.csv");
  const rows = ["a,08:00,0", "b,08:00,4", "gone,08:00,0", "a,09:00,0", "a,09:30,many", "a,10:00,3"];
  writeFileSync(path, `dock,time,bikes\n${rows.map((row) => row.replace(",", ",2024-05-01 ")).join("\n")}\n`);
  return path;
}
export const historyOf = (path) => ["--history", path, "--columns", "station=dock", "--interval", 0.05];
