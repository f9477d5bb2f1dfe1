import type { Observable } from "rxjs";
import type { AlertKind } from "../../domain/alert.ts";
import { stationLabel } from "../../domain/station.ts";
import { counted, printable } from "../../domain/text.ts";
import { keepFresh } from "../../sinks/keep-fresh.ts";
import { AlertChanges } from "../../state/alert-changes.ts";
import { alertResult } from "../../state/results.ts";
import type { Totals } from "../../state/totals.ts";
import type { Session } from "../session.ts";

const EVERY_MS = 1000;
/** A fast replay raises more alerts than anyone could read. */
const MOST_REPLAY_LINES = 8;

const WORDS: Record<AlertKind, string> = {
  deficit: "losing bikes",
  surplus: "gaining bikes",
  low: "low on bikes",
  crowded: "low on docks",
  empty: "empty",
  full: "full",
  closed: "closed",
};

/** Keeps the vitals' stream time and counts current, and with `print` tells of each alert as it opens and clears. */
export function followAlerts(
  { terminal, log, vitals }: Session,
  changes: Observable<Totals>,
  print: boolean,
): Observable<never> {
  const alerts = new AlertChanges();
  let first = true;
  const tell = (totals: Totals) => {
    const turned = alerts.take(totals).flatMap(({ before, after }) => {
      // What was over before we began to look is history, not news.
      const isNews =
        after && after.state !== "lapsed" && after.state !== before?.state && !(first && after.state !== "open");
      return isNews ? [after] : [];
    });
    first = false;
    vitals.openAlerts = alerts.openCount;
    vitals.streamMs = totals.clock.now?.streamMs ?? null;
    vitals.rejected = totals.rejections.length;
    if (!print) return;

    const told = terminal && !totals.clock.live ? turned.slice(0, MOST_REPLAY_LINES) : turned;
    for (const alert of told.toSorted((a, b) => (a.endMs ?? a.startMs) - (b.endMs ?? b.startMs))) {
      const result = alertResult(alert, totals.calendar);
      const time = (result.cleared ?? result.opened).slice(0, 16).replace("T", " ");
      const size = alert.kind === "deficit" || alert.kind === "surplus" ? ` (${alert.kind} ${alert.peak})` : "";
      const what = alert.state === "open" ? `is ${WORDS[alert.kind]}${size}` : `is no longer ${WORDS[alert.kind]}`;
      const sentence = `${printable(stationLabel(totals.stations, alert.station))} ${what}`;
      if (!terminal) log[totals.clock.live ? "info" : "debug"]({ alert: result }, sentence);
      else {
        const { dim, yellow, green } = terminal.colors;
        terminal.print(`${dim(time)}  ${alert.state === "open" ? yellow("opened ") : green("cleared")}  ${sentence}`);
      }
    }
    const untold = turned.length - told.length;
    if (untold > 0) terminal?.print(terminal.colors.dim(`… and ${counted(untold, "more change")}`));
  };
  return keepFresh(changes, { leastPauseMs: EVERY_MS, isUrgent: () => false }, async (totals) => tell(totals));
}
