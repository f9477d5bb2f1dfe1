/** One station of `station_information.json`. */
import { z } from "zod";
import { RequestFailure } from "../../../common/http.ts";
import { Calendar } from "../../../domain/calendar.ts";
import type { Station } from "../../../domain/station.ts";
import { BICIMAD, type System } from "../../../domain/system.ts";
import { type Envelope, nameOf } from "./documents.ts";
import { count, degrees, fields, flag, id, line, orNull, text } from "./values.ts";

export interface InformationEntry {
  readonly station: Station;
  /** Staff accept every bike that arrives. The specification calls this unlimited capacity. */
  readonly valet: boolean;
  /** A rack or a painted area, which has no docks to count. */
  readonly virtual: boolean;
}

const sign = orNull(z.union([text, z.int().transform(String)]));

export const informationEntry = fields({
  station_id: id,
  name: orNull(text),
  short_name: sign,
  // The feed of Paris uses this name.
  station_code: sign,
  lat: orNull(degrees(90)),
  lon: orNull(degrees(180)),
  capacity: orNull(count),
  is_valet_station: flag.default(false).catch(false),
  is_virtual_station: flag.default(false).catch(false),
}).transform(
  ({ lat, lon, ...entry }): InformationEntry => ({
    station: {
      id: entry.station_id,
      name: entry.name,
      number: entry.short_name ?? entry.station_code,
      // 0, 0 is where feeds put a station that has no place yet.
      place: lat === null || lon === null || (lat === 0 && lon === 0) ? null : { latitude: lat, longitude: lon },
      district: null,
      capacity: entry.capacity,
    },
    valet: entry.is_valet_station,
    virtual: entry.is_virtual_station,
  }),
);

/**
 * The stations that can never be full, whatever number of free docks they report. Many feeds write 0 for "no limit". A
 * missing capacity also means that, unless no station has a capacity. The specification lets an operator keep all
 * capacities private, and then only valet and virtual stations are unlimited.
 */
export function unlimitedStations(entries: readonly InformationEntry[]): Set<string> {
  const tellsCapacities = entries.some(({ station }) => station.capacity !== null);
  const isUnlimited = ({ station: { capacity }, valet, virtual }: InformationEntry) =>
    valet || capacity === 0 || (capacity === null && (virtual || tellsCapacities));
  return new Set(entries.filter(isUnlimited).map(({ station }) => station.id));
}

/** What `system_information.json` says about a system. A field is null if it is missing or invalid. */
export type SystemInformation = { readonly [Key in keyof System]: System[Key] | null };

const information = fields({
  system_id: orNull(id),
  name: orNull(text),
  operator: orNull(text),
  timezone: orNull(line),
  time_zone: orNull(line),
  attribution_organization_name: orNull(text),
  license_id: orNull(line),
  license_url: orNull(line),
});

export function systemInformationOf(file: Envelope): SystemInformation {
  if (nameOf(file) !== "system_information") throw new RequestFailure("describes no system");
  const declared = information.parse(file.data);
  const owner = declared.attribution_organization_name ?? declared.operator;
  // From 3.0 on, the specification puts a feed that names no licence in the public domain.
  const implied = Number.parseFloat(file.version ?? "") >= 3 ? "CC0-1.0" : null;
  return {
    // BiciMAD's id is reserved for its trip files, whose station ids differ from those of the feed.
    id: declared.system_id === BICIMAD.id ? `${BICIMAD.id}-gbfs` : declared.system_id,
    name: declared.name,
    timeZone: timeZoneOf(declared.timezone ?? declared.time_zone),
    credit: owner === null ? null : `Data from ${owner}`,
    licence: declared.license_id ?? declared.license_url ?? implied,
  };
}

function timeZoneOf(name: string | null): string | null {
  try {
    return name === null ? null : new Calendar(name).timeZone;
  } catch {
    return null;
  }
}
