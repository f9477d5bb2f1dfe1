/** Reads a GBFS `station_information` file as a catalogue. */
import { writtenStationId } from "../../domain/station-id.ts";
import { detailsOf, labelOf } from "../input/rows/station.ts";
import { fieldsOf, isObject } from "../input/text/fields.ts";
import type { FeedEntry, Identified } from "./entry.ts";

/** Since version 3 a name is a list of translations. */
const firstText = (value: unknown) => labelOf(Array.isArray(value) && isObject(value[0]) ? value[0].text : value);

export function feedEntryOf(item: unknown): FeedEntry[] {
  const fields = fieldsOf(item);
  const [id, shortName, name] = ["stationid", "shortname", "name"].map((key) => firstText(fields.get(key)));
  const { place, capacity } = detailsOf(fields);
  if (!id || !place) return [];
  const details = { name: name ?? null, number: null, place, capacity, district: null, address: null };
  return [{ id: writtenStationId(id), shortName: shortName ? writtenStationId(shortName) : null, ...details }];
}

/** Identifies the entries by `station_id` or by `short_name`, whichever matches more of the trips' stations. */
export function underTripIds(entries: readonly FeedEntry[], tripIds: ReadonlySet<string>): Identified[] {
  const byShortName = entries.flatMap((entry) => (entry.shortName === null ? [] : { ...entry, id: entry.shortName }));
  const matches = (list: readonly Identified[]) => list.filter(({ id }) => tripIds.has(id)).length;
  return matches(byShortName) > matches(entries) ? byShortName : [...entries];
}
