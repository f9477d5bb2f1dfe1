import { join } from "node:path";
import { counted, grouped, printable } from "../../common/safe-text.ts";
import { firstRejected } from "../../domain/row.ts";
import { lackInput } from "../../domain/warning.ts";
import type { Outcome } from "../../pipeline/outputs/outcome.ts";
import type { Session } from "../session.ts";
import type { Terminal } from "./terminal.ts";

const STATIONS_SHOWN = 3;

/** Shows what happened to the rows, which stations lose and gain most bikes, where the files are, and all warnings. */
export function showSummary(session: Session, outcome: Outcome, out: string): void {
  const { ledger, stock, filters, simulated, complete } = outcome;
  if (session.terminal) showFigures(session.terminal, outcome, out);
  showWarnings(session, outcome, out);
  if (!session.terminal)
    session.log.info(
      { ...ledger, stockReadings: stock.readings, filters, complete, simulated, out },
      `Results are in ${out}.`,
    );
}

/** Shows every warning. Some were already shown when they arose, but they may have scrolled out of sight. */
function showWarnings({ terminal, log }: Session, outcome: Outcome, out: string): void {
  const { warnings, rejections, complete } = outcome;
  for (const { code, message } of warnings) if (code !== "REJECTED_ROWS") log.warn({ code }, message);
  const { count, first, commonestReasons: reasons } = rejections;
  if (first) {
    const message = `Rejected ${counted(count, "row")}; see ${join(out, "rejected.jsonl")}. ${firstRejected(first)}`;
    log.warn({ code: "REJECTED_ROWS", reasons }, message);
    if (count > 1)
      for (const { reason, count } of reasons) terminal?.print(`  ${grouped(count).padStart(7)}  ${printable(reason)}`);
  }
  if (!complete && !outcome.live && !lackInput(warnings))
    log.warn("The results are incomplete: a replay has not come to its end.");
}

function showFigures(terminal: Terminal, outcome: Outcome, out: string): void {
  const { ledger, stock, simulated } = outcome;
  const { bold, dim } = terminal.colors;
  const row = (label: string, text: string) => text && terminal.print(`${dim(label.padEnd(11))}${text}`);
  const others = `${grouped(ledger.filtered)} filtered, ${counted(ledger.duplicates, "duplicate")}, ${grouped(ledger.rejected)} rejected`;
  const most = (sign: number) =>
    outcome.deficits
      .filter(({ deficit }) => sign * deficit > 0)
      .sort((a, b) => sign * (b.deficit - a.deficit))
      .slice(0, STATIONS_SHOWN)
      .map(({ label, deficit }) => `${printable(label)} (${grouped(Math.abs(deficit))})`)
      .join(", ");

  terminal.showStatus("");
  terminal.print();
  row(
    "Trips",
    ledger.read > 0 ? `${bold(grouped(ledger.counted))} counted of ${grouped(ledger.read)} read (${others})` : "",
  );
  row("Open", ledger.open ? `${counted(ledger.open, "trip")} with no end, in no table` : "");
  row(
    "Stock",
    stock.readings > 0 ? `${counted(stock.readings, "reading")} of ${counted(stock.stations, "station")}` : "",
  );
  const isOfStock = ledger.read === 0 && stock.readings > 0;
  const filters = isOfStock ? outcome.stockFilters : outcome.filters;
  const scoped = (phrase: string) =>
    stock.readings > 0 && !outcome.stockFilters.includes(phrase) ? `${phrase} (trips only)` : phrase;
  row("Filters", printable(filters.map(scoped).join("; ")));
  const implausible = outcome.implausibleDurations;
  row("Durations", implausible > 0 ? `${grouped(implausible)} implausible, in no mean or median` : "");
  row("Deficits", (most(1) || most(-1)) && printable(outcome.among ?? ""));
  row("Lose most", most(1));
  row("Gain most", most(-1));
  row("Results", `${printable(out)}; start with ${bold(printable(join(out, "report.html")))}`);
  row("Data", simulated ? "simulated" : printable(outcome.credit ?? ""));
}
