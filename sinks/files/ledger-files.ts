import { describeFilters } from "../../domain/filters.ts";
import { slices } from "../../domain/lists.ts";
import type { Rejection } from "../../domain/row.ts";
import { systemOf } from "../../domain/settings.ts";
import { creditOf } from "../../domain/system.ts";
import { jsonLine } from "../../domain/text.ts";
import type { Totals } from "../../state/totals.ts";
import { warningsOf } from "../../state/warnings.ts";
import { FOLDER_FORMAT } from "../folder/manifest.ts";
import type { ResultFile } from "../folder/result-folder.ts";

export function commonestReasons(rejections: readonly Rejection[]): { reason: string; count: number }[] {
  const counts = new Map<string, number>();
  for (const { reason } of rejections) counts.set(reason, (counts.get(reason) ?? 0) + 1);
  return [...counts]
    .map(([reason, count]) => ({ reason, count }))
    .sort((a, b) => b.count - a.count || (a.reason < b.reason ? -1 : 1))
    .slice(0, 5);
}

/** `complete` promises that every other file is final, so it is the caller's to say. */
export function summaryFile(totals: Totals, complete: () => boolean): ResultFile {
  const rejected = (kind: Rejection["what"]) => totals.rejections.filter(({ what }) => what === kind).length;
  const system = totals.simulated ? null : systemOf(totals.settings);
  const summary = () => ({
    format: FOLDER_FORMAT,
    complete: complete(),
    ...totals.ledger,
    warnings: warningsOf(totals),
    stock_readings: totals.stock.readingCount,
    rejected_readings: rejected("reading"),
    rejected_records: rejected("record"),
    commonest_reasons: commonestReasons(totals.rejections),
    time_zone: totals.settings.timeZone,
    filters: describeFilters(totals.settings.filters),
    simulated: totals.simulated,
    system: system?.name ?? null,
    credit: system && creditOf(system),
    licence: system?.licence ?? null,
  });
  return { name: "summary.json", content: () => `${JSON.stringify(summary(), null, 2)}\n` };
}

/** By file and line, since rejections from different partitions arrive in any order. */
export const rejectedFile = ({ rejections }: Totals): ResultFile => ({
  name: "rejected.jsonl",
  content() {
    const sorted = rejections.toSorted((a, b) => (a.file === b.file ? a.line - b.line : a.file < b.file ? -1 : 1));
    // As bytes, a thousand lines at a time: as one string it could be larger than the rest of the heap.
    return Buffer.concat(slices(sorted, 1000).map((some) => Buffer.from(some.map(lineOf).join(""))));
  },
});

const lineOf = ({ file, line, reason, text, what }: Rejection) => `${jsonLine({ file, line, reason, text, what })}\n`;
