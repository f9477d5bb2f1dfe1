import { deficitOf } from "../domain/pane.ts";
import type { Ledger } from "../domain/results.ts";
import type { Rejection } from "../domain/row.ts";
import { systemOf } from "../domain/settings.ts";
import { stationLabel } from "../domain/station.ts";
import { creditLine } from "../domain/system.ts";
import type { Warning } from "../domain/warning.ts";
import { commonestReasons } from "../sinks/files/ledger-files.ts";
import type { Totals } from "../state/totals.ts";
import { warningsOf } from "../state/warnings.ts";

/** How a run ended, in short. */
export interface Outcome {
  readonly ledger: Ledger;
  readonly complete: boolean;
  readonly live: boolean;
  readonly simulated: boolean;
  readonly credit: string | null;
  readonly warnings: readonly Warning[];
  /** Null when nothing was rejected. */
  readonly rejections: {
    readonly count: number;
    readonly first: Rejection;
    readonly reasons: readonly { readonly reason: string; readonly count: number }[];
  } | null;
  readonly stock: { readonly readings: number; readonly stations: number };
  /** Each station's deficit over the whole period, in order of id. */
  readonly deficits: readonly { readonly label: string; readonly deficit: number }[];
}

export function outcomeOf(totals: Totals): Outcome {
  const { ledger, rejections, stock, simulated, clock } = totals;
  const [first] = rejections;
  return {
    ledger,
    complete: clock.complete,
    live: clock.live,
    simulated,
    warnings: warningsOf(totals),
    credit: simulated ? null : creditLine(systemOf(totals.settings)),
    rejections: first ? { count: rejections.length, first, reasons: commonestReasons(rejections) } : null,
    stock: { readings: stock.readingCount, stations: stock.stations.size },
    deficits: stationDeficits(totals).map(([id, deficit]) => ({ label: stationLabel(totals.stations, id), deficit })),
  };
}

function stationDeficits({ days }: Totals): [station: number, deficit: number][] {
  const deficits = new Map<number, number>();
  for (const { stations } of days.values()) {
    for (const flow of stations.values())
      deficits.set(flow.station, (deficits.get(flow.station) ?? 0) + deficitOf(flow));
  }
  return [...deficits].sort((a, b) => a[0] - b[0]);
}
