import { implausibleCount } from "../../analyses/uncorrected.ts";
import { counted } from "../../common/safe-text.ts";
import { BicistreamError } from "../../domain/errors.ts";
import { describeFilters, stockFilters } from "../../domain/filters.ts";
import type { Ledger } from "../../domain/results.ts";
import { systemOf } from "../../domain/settings.ts";
import { stationLabel } from "../../domain/station.ts";
import { lackInput, type Warning } from "../../domain/warning.ts";
import { creditIn } from "../../messages/data/index.ts";
import { amongOrigins } from "../../messages/filters/index.ts";
import { warningsOf } from "../../sinks/warnings.ts";
import type { RejectionSummary, Totals } from "../../state/totals.ts";

/** A summary of a run's results. */
export interface Outcome {
  readonly ledger: Ledger;
  readonly implausibleDurations: number;
  /** The filters in words: all of them, and those that apply to stock. */
  readonly filters: readonly string[];
  readonly stockFilters: readonly string[];
  /** With `--origin`, the phrase that heads the deficits. */
  readonly among: string | null;
  readonly complete: boolean;
  readonly live: boolean;
  readonly simulated: boolean;
  readonly credit: string | null;
  readonly warnings: readonly Warning[];
  readonly rejections: RejectionSummary;
  readonly stock: { readonly readings: number; readonly stations: number };
  /** Each station's deficit over the whole period, in order of id. */
  readonly deficits: readonly { readonly label: string; readonly deficit: number }[];
}

export function outcomeOf(totals: Totals): Outcome {
  const { ledger, rejections, stock, simulated, clock, settings, stationKeys } = totals;
  const warnings = warningsOf(totals);
  return {
    ledger,
    implausibleDurations: implausibleCount(totals),
    filters: describeFilters(settings.filters, settings.system),
    stockFilters: describeFilters(stockFilters(settings.filters)),
    among: amongOrigins(settings.filters, "en"),
    complete: clock.complete && !lackInput(warnings),
    live: clock.live,
    simulated,
    warnings,
    credit: simulated ? null : creditIn("en", systemOf(settings)),
    rejections,
    stock: { readings: stock.readingCount, stations: stock.service.length },
    deficits: [...totals.trips.deficits]
      .sort(([a], [b]) => stationKeys.rankOf(a) - stationKeys.rankOf(b))
      .map(([id, deficit]) => ({
        label: stationLabel(totals.stations, stationKeys.idOf(id)),
        deficit,
      })),
  };
}

export interface StrictOptions {
  readonly strict?: boolean;
}

/** Call this last, so that the results are already written and the user can see what the warnings are about. */
export function failOnWarnings({ strict }: StrictOptions, warnings: readonly Warning[] = []): void {
  if (lackInput(warnings)) {
    const causes = warnings.filter(({ code }) => code === "INCOMPLETE");
    const others = causes.length > 1 ? ` The warnings name ${counted(causes.length - 1, "more such file")}.` : "";
    throw new BicistreamError("INPUT_INCOMPLETE", `The results are incomplete. ${causes[0]?.message}${others}`);
  }
  if (!strict || warnings.length === 0) return;
  const codes = [...new Set(warnings.map(({ code }) => code))].join(", ");
  const message = `The work is done, but --strict fails it for ${counted(warnings.length, "warning")} (${codes}).`;
  throw new BicistreamError("STRICT", message);
}
