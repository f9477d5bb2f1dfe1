/** What a reader should know before trusting the totals. It depends only on them, so it is the same in every mode. */
import { noDistrict } from "../analyses/no-district.ts";
import type { Day } from "../domain/calendar.ts";
import { datesText } from "../domain/dates-text.ts";
import { sum } from "../domain/lists.ts";
import { counted } from "../domain/text.ts";
import { rejectedRows, type Warning } from "../domain/warning.ts";
import type { Totals } from "../state/totals.ts";
import { gapsIn, missingTripDays } from "./input-dates.ts";

const MOST_STATIONS_NAMED = 10;

export function warningsOf(totals: Totals): Warning[] {
  // Two replays may have skipped the same file.
  const ofProducers = new Map(
    totals.replays.flatMap(({ warnings = [] }) => warnings).map((each) => [each.message, each]),
  );
  return [
    ...[...ofProducers.values()]
      // The totals count the rejected rows of all replays together.
      .filter(({ code }) => code !== "REJECTED_ROWS")
      .map(({ code, message }) => ({ code, message }))
      .sort((a, b) => (a.code + a.message < b.code + b.message ? -1 : 1)),
    ...missingDays(totals),
    ...withoutDistrict(totals),
    ...rejectedRows(totals.rejections.count),
  ];
}

/** Until every replay has ended, a gap may only be a file that is still to come. */
function missingDays(totals: Totals): Warning[] {
  if (!totals.clock.complete) return [];
  const warning = (what: string, days: readonly Day[], effect: string): Warning[] => {
    const gap = `The input lacks the ${what} of ${counted(days.length, "day")} between its first and its last`;
    const message = `${gap}: ${datesText(days)}. ${effect} Check whether a file is missing.`;
    return days.length > 0 ? [{ code: "MISSING_DAYS", message }] : [];
  };
  return [
    ...warning("trips", missingTripDays(totals), "Totals lack them, and means per day leave them out."),
    ...warning("stock readings", gapsIn(totals.stock.days.map(({ day }) => day)), "Outages in that time are unknown."),
  ];
}

function withoutDistrict(totals: Totals): Warning[] {
  const { rows } = totals.table(noDistrict);
  if (rows.length === 0) return [];
  const tripsIn = (some: typeof rows) =>
    counted(
      sum(some, ([, trips]) => Number(trips)),
      "trip",
    );
  const unlisted = rows.filter(([origin]) => origin !== null);
  const unnamed = rows.filter(([origin]) => origin === null);
  const ids = unlisted.slice(0, MOST_STATIONS_NAMED).map(([origin]) => origin);
  const named = `${ids.join(", ")}${unlisted.length > ids.length ? " and others" : ""}`;
  const sentences = [
    `--district left out ${tripsIn(rows)} whose district is unknown.`,
    unlisted.length > 0 &&
      `The catalogue gives no district for ${counted(unlisted.length, "origin station")} (id ${named}); add a fuller list with --stations.`,
    unnamed.length > 0 && `The input names no origin station for ${tripsIn(unnamed)}.`,
  ];
  return [{ code: "NO_DISTRICT", message: sentences.filter(Boolean).join(" ") }];
}
