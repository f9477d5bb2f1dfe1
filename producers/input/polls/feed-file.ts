/** One saved file of a GBFS feed. It may hold many documents, as when each poll was appended to it. */
import type { Calendar } from "../../../domain/calendar.ts";
import type { Place } from "../../../domain/station.ts";
import { asEnvelope, type Envelope, entriesOf, type FileName, nameOf } from "../../gbfs/read/documents.ts";
import { informationEntry, type SystemInformation, systemInformationOf } from "../../gbfs/read/information-entry.ts";
import { MOST_STATUS_AGE_MS } from "../../gbfs/read/reading-dater.ts";
import { instantOf } from "../../gbfs/read/values.ts";
import { type Content, UnreadData } from "../containers/content.ts";
import type { Fields, Records } from "../text/records.ts";
import { isInFuture } from "../values/occurrences.ts";

/** The little that is kept of a file until it is read. An input may have tens of thousands of these files. */
export interface FeedFile {
  readonly content: Content;
  readonly records: Records;
  /** This field and the fields below describe the first document in the file. */
  readonly name: FileName;
  readonly timeMs: number;
  readonly system: SystemInformation | null;
  /** The places of a few stations, which are enough to identify the city. */
  readonly places: readonly Place[];
}

const PLACES_KEPT = 9;

/** Null for a file that says nothing of stations, such as `gbfs.json` or `system_alerts.json`. */
export function feedFileOf(
  content: Content,
  records: Records,
  first: Fields,
  calendar: Calendar,
  nowMs: number,
): FeedFile | null {
  const envelope = envelopeIn(first);
  const name = envelope && nameOf(envelope);
  if (!envelope || !name) return null;
  const timeMs = savedAtMs(envelope, calendar, nowMs);
  if (timeMs === null && name === "station_status") throw new UnreadData("is a GBFS poll with no time in it");
  const described = name === "station_information" ? entriesOf(envelope).slice(0, PLACES_KEPT) : [];
  return {
    content,
    records,
    name,
    timeMs: timeMs ?? 0,
    system: name === "system_information" ? systemInformationOf(envelope) : null,
    places: described.flatMap((raw) => informationEntry.safeParse(raw).data?.station.place ?? []),
  };
}

export const envelopeIn = (fields: Fields): Envelope | null =>
  asEnvelope({
    last_updated: fields.get("lastupdated") ?? fields.get("lastupdatedother"),
    version: fields.get("version"),
    data: fields.get("data"),
  });

/**
 * Estimates when a poll was downloaded, because a saved poll does not record that. The estimate is `last_updated`. If
 * most stations reported long after that time, the feed has stopped updating the field, and the newest report is used
 * instead. The median decides this, so one station with a wrong clock does not cause it.
 */
export function savedAtMs({ lastUpdated, data }: Envelope, calendar: Calendar, nowMs: number): number | null {
  const updatedMs = instantOf(lastUpdated, calendar);
  const reportsMs = (Array.isArray(data.stations) ? data.stations : [])
    .flatMap((entry) => instantOf(entry?.last_reported ?? entry?.lastReported, calendar) ?? [])
    .sort((a, b) => a - b);
  const middleMs = reportsMs[(reportsMs.length - 1) >> 1] ?? 0;
  return updatedMs !== null && middleMs - updatedMs <= MOST_STATUS_AGE_MS
    ? updatedMs
    : (reportsMs.findLast((ms) => !isInFuture(ms, nowMs)) ?? updatedMs ?? reportsMs.at(-1) ?? null);
}
