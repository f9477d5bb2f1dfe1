import type { Log } from "../../common/log.ts";
import { counted, printable } from "../../common/safe-text.ts";
import type { AlertKind } from "../../domain/alert.ts";
import type { AlertNews } from "../../pipeline/context.ts";
import type { Terminal } from "./terminal.ts";

/** A fast replay raises more alerts than anyone could read. */
const MOST_REPLAY_LINES = 8;

const WORDS: Record<AlertKind, string> = {
  deficit: "losing bikes",
  surplus: "gaining bikes",
  low: "low on bikes",
  crowded: "low on docks",
  empty: "empty",
  no_returns: "refusing returns",
  full: "full",
  closed: "closed",
};

const timeMsOf = ({ alert }: AlertNews) => alert.cleared_ms ?? alert.opened_ms;

/** Prints a line, or logs one, for each alert that has opened or cleared. */
export function showAlerts(terminal: Terminal | null, log: Log, news: readonly AlertNews[], live: boolean): void {
  const shown = terminal && !live ? news.slice(0, MOST_REPLAY_LINES) : news;
  for (const { alert, label } of shown.toSorted((a, b) => timeMsOf(a) - timeMsOf(b))) {
    const time = (alert.cleared ?? alert.opened).slice(0, 16).replace("T", " ");
    const size = alert.kind === "deficit" || alert.kind === "surplus" ? ` (${alert.kind} ${alert.peak})` : "";
    const what = alert.state === "open" ? `is ${WORDS[alert.kind]}${size}` : `is no longer ${WORDS[alert.kind]}`;
    const sentence = `${printable(label)} ${what}`;
    if (!terminal) log[live ? "info" : "debug"]({ alert }, sentence);
    else {
      const { dim, yellow, green } = terminal.colors;
      terminal.print(`${dim(time)}  ${alert.state === "open" ? yellow("opened ") : green("cleared")}  ${sentence}`);
    }
  }
  const hidden = news.length - shown.length;
  if (hidden > 0) terminal?.print(terminal.colors.dim(`… and ${counted(hidden, "more change")}`));
}
