import { grouped } from "../../../common/safe-text.ts";
import type { Reading } from "../../../domain/stock.ts";
import { MOST_STATIONS } from "../limits.ts";
import type { Fields } from "../text/fields.ts";
import { objectEnd } from "../text/json-bounds.ts";
import { parseLeniently } from "../text/lenient-json.ts";
import { Fault } from "../values/fault.ts";
import { type Notation, required } from "../values/notation.ts";

/** One line of EMT's monthly station files, or one reply of its API: the stock of every station at one time. */

export const isSnapshot = (fields: Fields): boolean => fields.get("stations") !== undefined;
export const isApiReply = (fields: Fields): boolean =>
  fields.get("code") !== undefined && Array.isArray(fields.get("data"));

export function stationsOf(snapshot: Fields): unknown[] {
  const value = snapshot.get(isSnapshot(snapshot) ? "stations" : "data");
  const stations = typeof value === "string" && objectEnd(value, 0) > 0 ? parseLeniently(value) : value;
  if (!Array.isArray(stations)) throw new Fault("stations is not a list");
  if (stations.length > MOST_STATIONS) throw new Fault(`stations has more than ${grouped(MOST_STATIONS)} entries`);
  return stations;
}

/** A snapshot has one time for all stations, so it is dated as if it were the reading of a single station. */
export function timeOf(snapshot: Fields, notation: Notation, simulated: boolean): number {
  const field = isSnapshot(snapshot) ? "_id" : "datetime";
  return notation.readingTimes.of("", notation.occurrences(snapshot.get(field), field), simulated);
}

export function readingOf(station: Fields, timeMs: number, notation: Notation): Reading {
  const count = (key: string, field: string) => required(notation.natural(station.get(key), field), field);
  const flag = (key: string, field: string, absent: boolean) => {
    const value = station.get(key);
    if (value === undefined || typeof value === "boolean") return value ?? absent;
    return count(key, field) !== 0;
  };
  return {
    kind: "reading",
    station: String(count("id", "id")),
    timeMs,
    bikes: count("dockbikes", "dock_bikes"),
    freeDocks: count("freebases", "free_bases"),
    closed: flag("noavailable", "no_available", false) || !flag("activate", "activate", true),
  };
}
