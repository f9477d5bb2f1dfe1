/** What a reader should know before trusting the totals. It depends only on them, so it is the same in every mode. */
import { noDistrict } from "../analyses/no-district.ts";
import { uncorrectedIn } from "../analyses/uncorrected.ts";
import { sum } from "../common/lists.ts";
import { counted } from "../common/safe-text.ts";
import type { Day } from "../domain/calendar.ts";
import { datesText } from "../domain/dates-text.ts";
import { keepsDate } from "../domain/filters.ts";
import { appliedFilters } from "../domain/settings.ts";
import { rejectedRows, type Warning } from "../domain/warning.ts";
import { summaryMessages } from "../messages/report-summary/index.ts";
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
    ...uncorrected(totals),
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
  const stockGaps = gapsIn(totals.stock.days.map(({ day }) => day));
  const isKept = (day: Day) => keepsDate(appliedFilters(totals.settings), day);
  return [
    ...warning("trips", missingTripDays(totals), "Totals lack them, and means per day leave them out."),
    ...warning("stock readings", stockGaps.filter(isKept), "Outages in that time are unknown."),
  ];
}

function uncorrected(totals: Totals): Warning[] {
  const { ledger, settings, clock } = totals;
  const kinds = uncorrectedIn(totals, ledger, settings, clock.live);
  if (kinds.length === 0) return [];
  const t = summaryMessages("en");
  const said = [...kinds, clock.live ? "history" : "pipeline"] as const;
  return [{ code: "UNCORRECTED", message: said.map((kind) => t(`uncorrected.${kind}`)).join(" ") }];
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
      `The catalogue gives no district for ${counted(unlisted.length, "station")} (id ${named}); add a fuller list with --stations.`,
    unnamed.length > 0 && `The input names no origin station for ${tripsIn(unnamed)}.`,
  ];
  return [{ code: "NO_DISTRICT", message: sentences.filter(Boolean).join(" ") }];
}
