import { map, Subject, scan, throttleTime } from "rxjs";
import type { Log } from "../../common/log.ts";
import { counted, grouped, printable } from "../../common/safe-text.ts";
import type { AlertKind } from "../../domain/alert.ts";
import type { Calendar } from "../../domain/calendar.ts";
import type { Tick } from "../../domain/event.ts";
import type { AlertNews } from "../../pipeline/context.ts";
import type { Terminal } from "./terminal.ts";

const REDRAW_MS = 100;
const LOG_EVERY_MS = 10_000;
const BAR_CELLS = 20;

interface Progress {
  readonly tick: Tick;
  readonly records: number;
  readonly elapsedS: number;
}

const durationText = (seconds: number): string =>
  seconds < 90
    ? `${Math.ceil(seconds)} s`
    : seconds < 5400
      ? `${Math.round(seconds / 60)} min`
      : `${(seconds / 3600).toFixed(1)} h`;

function progressLine({ tick, records, elapsedS }: Progress, calendar: Calendar): string {
  const done = tick.progress ?? 0;
  const bar = "█".repeat(Math.floor(done * BAR_CELLS)).padEnd(BAR_CELLS, "░");
  const time = calendar.minuteText(tick.streamMs).slice(0, 16).replace("T", " ");
  const rate = `${grouped(records / Math.max(elapsedS, 0.001))} records/s`;
  const left = done > 0 ? `${durationText((elapsedS * (1 - done)) / done)} left` : "";
  return `${bar} ${String(Math.floor(100 * done)).padStart(3)}%  ${time}  ${rate}  ${tick.speed === 0 ? "paused" : left}`;
}

/** Returns a function to call after each batch of a replay. It redraws a bar, or logs a line every 10 seconds. */
export function showProgress(
  terminal: Terminal | null,
  log: Log,
  calendar: Calendar,
): (tick: Tick, records: number) => void {
  const batches = new Subject<{ tick: Tick; records: number }>();
  let beganMs: number | undefined;
  batches
    .pipe(
      scan((sofar, { tick, records }) => ({ tick, records: sofar.records + records }), { records: 0 }),
      map((sofar) => ({ ...sofar, elapsedS: (performance.now() - beganMs!) / 1000 }) as Progress),
      throttleTime(terminal ? REDRAW_MS : LOG_EVERY_MS),
    )
    .subscribe((progress) => {
      const { tick, records } = progress;
      if (terminal) terminal.showStatus(progressLine(progress, calendar));
      else log.info({ streamTime: calendar.minuteText(tick.streamMs), progress: tick.progress, records }, "Replaying");
    });
  return (tick, records) => {
    beganMs ??= performance.now();
    batches.next({ tick, records });
  };
}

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
