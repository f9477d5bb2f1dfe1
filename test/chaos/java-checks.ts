/** What Java's read-committed consumer finds in a pipeline's topics. */
import { createReadStream } from "node:fs";
import { createInterface } from "node:readline";
import { rowsOf } from "../support/core.ts";
import { streamWithJava } from "../support/java/read.ts";

/** Counts the file's movements that the topic lacks, and those that it holds too often. */
export async function compareMovements(brokers: string, name: string, file: string) {
  const surplus = new Map<string, number>();
  const add = (parts: unknown[], count: number) => surplus.set(parts.join(), (surplus.get(parts.join()) ?? 0) + count);
  for await (const line of createInterface(createReadStream(file))) {
    const row = JSON.parse(line);
    const start = Date.parse(row.unplug_hourTime.$date ?? row.unplug_hourTime);
    const trip = [start, row.travel_time, row.idunplug_station, row.idplug_station, row.user_type, row.ageRange];
    add(["departure", ...trip, row.user_day_code], -1);
    add(["arrival", ...trip, null], -1);
  }
  let seen = 0;
  for await (const { schema, value } of streamWithJava(brokers, `${name}.movements`)) {
    if (schema !== "Movement") continue;
    add(
      [
        value.kind,
        value.startMs,
        value.durationS,
        value.origin,
        value.destination,
        value.userType,
        value.ageRange,
        value.user,
      ],
      1,
    );
    seen++;
  }
  console.log(`  Java read ${seen} movements`);
  const sum = (sign: number) => [...surplus.values()].reduce((all, count) => all + Math.max(0, sign * count), 0);
  return { missing: sum(-1), repeated: sum(1) };
}

export async function topicAgreesWithFiles(brokers: string, name: string, files: Record<string, string>) {
  const last = new Map<string, string>();
  for await (const { key, value } of streamWithJava(brokers, `${name}.results`)) {
    if (!value) {
      last.delete(key);
      continue;
    }
    const users = value.size === "day" ? [value.unique_users] : [];
    last.set(key, [value.start, value.station, value.departures, value.arrivals, value.deficit, ...users].join());
  }
  const rows = Object.entries(files).flatMap(([file, text]) => (file.startsWith("station-") ? rowsOf(text) : []));
  return rows.length > 0 && [...last.values()].sort().join("\n") === rows.sort().join("\n");
}

/** Whether the first record of every alert opens it, and the last ones are the rows of `alerts.csv`. */
export async function alertsAreStories(brokers: string, name: string, files: Record<string, string>) {
  const last = new Map<string, string>();
  for await (const { key, value } of streamWithJava(brokers, `${name}.alerts`)) {
    if (!last.has(key) && !(value?.first && value.state === "open")) return false;
    if (value) last.set(key, [value.opened, value.station, value.kind, value.cleared, value.peak].join());
    else last.delete(key);
  }
  return last.size > 0 && [...last.values()].sort().join("\n") === rowsOf(files["alerts.csv"]).sort().join("\n");
}
