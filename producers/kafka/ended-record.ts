/**
 * Completes a replay's record at its end. It adds the hours, the warnings, and the samples by which later replays
 * detect an overlap.
 */
import type { Calendar } from "../../domain/calendar.ts";
import type { Log } from "../../domain/log.ts";
import type { Warning } from "../../domain/warning.ts";
import { namesOf, type ReplayRecord } from "../../schemas/control.ts";
import type { Footprint } from "../replay/footprint.ts";
import { datesOf, isSpill, type Overlap, overlapsBetween } from "../replay/overlap.ts";
import { bounded, type ReadingNotes } from "../replay/reading-notes.ts";

/** The hours of four years. More samples would not fit in one Kafka record, so a longer replay keeps no samples. */
const MOST_SAMPLES = 35_100;

export function endedRecord(
  record: ReplayRecord,
  { footprint, warnings }: ReadingNotes,
  { others, calendar, log }: { others: readonly ReplayRecord[]; calendar: Calendar; log: Log },
): ReplayRecord {
  const names = new Map(record.files.map(({ name }, index) => [name, index]));
  const samples = Array.from(footprint.values(), (sample) => ({ ...sample, file: names.get(sample.file) ?? 0 }));
  const across = others.flatMap((other) => overlapWarnings(other, footprint, calendar, log));
  return {
    ...record,
    sent: true,
    hours: [...footprint.keys()],
    samples: samples.length > MOST_SAMPLES ? [] : samples,
    warnings: [...(record.warnings ?? []), ...bounded([...warnings, ...across])],
  };
}

function overlapWarnings(other: ReplayRecord, footprint: Footprint, calendar: Calendar, log: Log): Warning[] {
  const shared = other.hours.filter((hour) => footprint.has(hour) && !isSpill(hour, calendar));
  if (shared.length === 0) return [];
  const warning = ({ files: [earlier, later], hours }: Overlap, fault: string): Warning => {
    const dates = datesOf(hours, calendar);
    const cure = 'A replay cannot be taken back: use another --name, or "bicistream reset", and leave one of them out.';
    return {
      code: "OVERLAP",
      message: `${later} overlaps a period already replayed from ${earlier}: ${dates}. ${fault} ${cure}`,
    };
  };
  // A replay in format 1, or a very long one, has no samples. Then the shared hours are the only evidence.
  if (!other.samples?.length) {
    const later = [...new Set(shared.map((hour) => footprint.get(hour)?.file))].join(", ");
    return [warning({ files: [namesOf(other), later], hours: shared }, "A trip that is in both counts twice.")];
  }
  const overlaps = overlapsBetween(footprintOf(other), footprint, calendar);
  if (overlaps.length === 0)
    log.info(
      `This replay overlaps a period already replayed from ${namesOf(other)}, but its trips appear to be different ones.`,
    );
  return overlaps.map((overlap) => warning(overlap, "Both hold the same trips, so these count twice."));
}

const footprintOf = ({ hours, samples = [], files }: ReplayRecord): Footprint =>
  new Map(samples.map((sample, at) => [hours[at] ?? 0, { ...sample, file: files[sample.file]?.name ?? "" }]));
