/** What Java's read-committed consumer finds in a pipeline's topics. */
import { readFileSync } from "node:fs";
import { rowsOf } from "../support/core.ts";
import { streamWithJava } from "../support/java/read.ts";

/** Counts the file's movements that the topic lacks, and those that it holds too often. */
export async function compareMovements(brokers: string, name: string, file: string) {
  const surplus = new Map<string, number>();
  const add = (parts: unknown[], count: number) => surplus.set(parts.join(), (surplus.get(parts.join()) ?? 0) + count);
  const [header, ...lines] = readFileSync(file, "utf8").trimEnd().split(/\r?\n/);
  for (const line of lines) {
    const row = Object.fromEntries(line.split(",").map((cell, i) => [header.split(",")[i], cell]));
    const [start, end] = [Date.parse(row.start), Date.parse(row.end)];
    const trip = [start, (end - start) / 1000, row.origin, row.destination, row.user_type, row.age_range];
    // A table's rider is published as a digest, which only the pipeline can make.
    add(["departure", ...trip, row.user !== ""], -1);
    add(["arrival", ...trip, false], -1);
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
        value.user !== null,
      ],
      1,
    );
    seen++;
  }
  console.log(`  Java read ${seen} movements`);
  const sum = (sign: number) => [...surplus.values()].reduce((all, count) => all + Math.max(0, sign * count), 0);
  return { missing: sum(-1), repeated: sum(1) };
}

export async function topicAgreesWithFiles(
  brokers: string,
  name: string,
  topic: "results" | "windows",
  files: Record<string, string>,
) {
  const last = new Map<string, string>();
  for await (const { key, value } of streamWithJava(brokers, `${name}.${topic}`)) {
    if (!value || key === "watermark") {
      last.delete(key);
      continue;
    }
    const users = value.size === "hour" ? [] : [value.unique_users];
    last.set(key, [value.start, value.station, value.departures, value.arrivals, value.deficit, ...users].join());
  }
  const prefix = topic === "results" ? "station-" : "windows/";
  const rows = Object.entries(files).flatMap(([file, text]) => (file.startsWith(prefix) ? rowsOf(text) : []));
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
