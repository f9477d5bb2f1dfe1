/**
 * Rejections are shown to people and kept in topics. A rejected row may name a rider in any column, and a broken row
 * has no reliable columns at all. So a rejection holds nothing of its row. The one exception is the id of a station in
 * a list of stations, because the file and line alone do not find that entry.
 */
import type { Rejection } from "./row.ts";

/** Makes a rejection. `station` must come from the id field of an entry in a list of stations. */
export const rejected = (facts: Omit<Rejection, "kind" | "text">, station?: string): Rejection => ({
  kind: "rejection",
  ...facts,
  text: station === undefined ? "" : JSON.stringify({ station }),
});

const ONLY_A_STATION = /^\{"station":"(?:[^"\\]|\\.)*"\}$/;

/** Every stored rejection is read through this function, because earlier releases stored the row's text in it. */
export const safeRejection = <Stored extends Pick<Rejection, "text">>(stored: Stored): Stored =>
  stored.text === "" || ONLY_A_STATION.test(stored.text) ? stored : { ...stored, text: "" };

/** EMT's `idTrip` is the rider's number, the bike and a time, with `_` between them. */
const TRIP_ID = /(?<![^;,|\t"'])[^;,|\t"']*_\d+_\d{4}-[\d:T-]*/g;

/** For a station's name, which is public, in a row whose columns may have shifted. */
export const withoutTripIds = (text: string): string => (text.includes("_") ? text.replace(TRIP_ID, "*") : text);
