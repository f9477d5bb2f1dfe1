import { counted } from "../../domain/text.ts";
import type { ReportInput } from "./input.ts";

export type { ReportInput };

/** The whole of `report.html`. The same input gives the same bytes. */
export function renderReport({ ledger }: ReportInput): string {
  return `<!doctype html><html lang="en"><title>bicistream report</title><p>${counted(ledger.counted, "trip")}.</p></html>\n`;
}
