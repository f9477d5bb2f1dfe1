import { Calendar } from "../../../domain/calendar.ts";
import { BICIMAD, type System } from "../../../domain/system.ts";
import { FeedFailure } from "../failure.ts";
import { type Envelope, nameOf } from "./documents.ts";
import { fields, id, line, orNull, text } from "./values.ts";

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
  if (nameOf(file) !== "system_information") throw new FeedFailure("describes no system");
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
