import { join } from "node:path";
import { deficitOf } from "../../domain/pane.ts";
import { stationLabel } from "../../domain/station.ts";
import { counted, grouped, printable } from "../../domain/text.ts";
import { CREDIT } from "../../domain/trip.ts";
import { commonestReasons } from "../../sinks/files/ledger-files.ts";
import type { Totals } from "../../state/totals.ts";
import type { Session } from "../session.ts";

const STATIONS_SHOWN = 3;

/** What became of the rows, which stations lose and gain most, and where the files are. */
export function showSummary({ terminal, log }: Session, totals: Totals, out: string): void {
  const { ledger, rejections, stock, simulated } = totals;
  const { complete } = totals.clock;
  if (rejections.length > 0) {
    const { file, line, reason } = rejections[0]!;
    const reasons = commonestReasons(rejections);
    const first = `The first is ${file}, line ${line}: ${reason}.`;
    log.warn(
      { reasons },
      `Rejected ${counted(rejections.length, "row")}; see ${join(out, "rejected.jsonl")}. ${first}`,
    );
    if (rejections.length > 1)
      for (const { reason, count } of reasons) terminal?.print(`  ${grouped(count).padStart(7)}  ${printable(reason)}`);
  }
  if (!complete && !totals.clock.live) log.warn("The results are incomplete: a replay has not come to its end.");
  if (!terminal) {
    log.info({ ...ledger, stockReadings: stock.readingCount, complete, simulated, out }, `Results are in ${out}.`);
    return;
  }

  const { bold, dim } = terminal.colors;
  const row = (label: string, text: string) => text && terminal.print(`${dim(label.padEnd(11))}${text}`);
  const rest = `${grouped(ledger.filtered)} filtered, ${counted(ledger.duplicates, "duplicate")}, ${grouped(ledger.rejected)} rejected`;
  const deficits = stationDeficits(totals);
  const most = (sign: number) =>
    deficits
      .filter(([, deficit]) => sign * deficit > 0)
      .sort((a, b) => sign * (b[1] - a[1]) || a[0] - b[0])
      .slice(0, STATIONS_SHOWN)
      .map(
        ([station, deficit]) => `${printable(stationLabel(totals.stations, station))} (${grouped(Math.abs(deficit))})`,
      )
      .join(", ");

  terminal.showStatus("");
  terminal.print();
  row(
    "Trips",
    ledger.read > 0 ? `${bold(grouped(ledger.counted))} counted of ${grouped(ledger.read)} read (${rest})` : "",
  );
  row(
    "Stock",
    stock.readingCount > 0
      ? `${counted(stock.readingCount, "reading")} of ${counted(stock.stations.size, "station")}`
      : "",
  );
  row("Lose most", most(1));
  row("Gain most", most(-1));
  row("Results", `${printable(out)}; start with ${bold(printable(join(out, "report.html")))}`);
  row("Data", simulated ? "simulated" : totals.clock.live ? "" : CREDIT);
}

function stationDeficits({ days }: Totals): [station: number, deficit: number][] {
  const deficits = new Map<number, number>();
  for (const { stations } of days.values()) {
    for (const flow of stations.values())
      deficits.set(flow.station, (deficits.get(flow.station) ?? 0) + deficitOf(flow));
  }
  return [...deficits];
}
