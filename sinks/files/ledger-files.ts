import { implausibleCount } from "../../analyses/uncorrected.ts";
import { slices } from "../../common/collections.ts";
import { jsonLine } from "../../common/safe-text.ts";
import { describeFilters, stockFilters } from "../../domain/filters.ts";
import type { Rejection } from "../../domain/row.ts";
import { systemOf } from "../../domain/settings.ts";
import { creditOf } from "../../domain/system.ts";
import { lackInput, type Warning } from "../../domain/warning.ts";
import type { Totals } from "../../state/totals.ts";
import { FOLDER_FORMAT } from "../folder/manifest.ts";
import type { ResultFile } from "../folder/result-folder.ts";
import { warningsOf } from "../warnings.ts";

/** `complete` promises that every other file is final. Only the caller knows that. */
export function summaryFile(totals: Totals, complete: () => boolean): ResultFile {
  const system = totals.simulated ? null : systemOf(totals.settings);
  const summary = (warnings: readonly Warning[]) => ({
    format: FOLDER_FORMAT,
    complete: complete() && !lackInput(warnings),
    ...totals.ledger,
    implausible_durations: implausibleCount(totals),
    warnings,
    stock_readings: totals.stock.readingCount,
    rejected_readings: totals.rejections.byKind.reading,
    rejected_records: totals.rejections.byKind.record,
    commonest_reasons: totals.rejections.commonestReasons,
    time_zone: totals.settings.timeZone,
    filters: describeFilters(totals.settings.filters, totals.settings.system),
    stock_filters: describeFilters(stockFilters(totals.settings.filters)),
    simulated: totals.simulated,
    system: system?.name ?? null,
    credit: system && creditOf(system),
    licence: system?.licence ?? null,
  });
  return { name: "summary.json", content: () => `${JSON.stringify(summary(warningsOf(totals)), null, 2)}\n` };
}

/** Sorts the rejections by file and line, because those from different partitions arrive in any order. */
export const rejectedFile = (totals: Totals): ResultFile => ({
  name: "rejected.jsonl",
  *content() {
    const rejections: Rejection[] = [];
    for (const some of totals.rejectionsSince(0)) {
      rejections.push(...some);
      yield "";
    }
    rejections.sort((a, b) => (a.file === b.file ? a.line - b.line : a.file < b.file ? -1 : 1));
    for (const some of slices(rejections, 1000)) yield some.map(lineOf).join("");
  },
});

const lineOf = ({ file, line, reason, text, what }: Rejection) => `${jsonLine({ file, line, reason, text, what })}\n`;
