/** What there is to announce, and what a receiver gets: sentences for people, and the same alerts as data. */

import { createHash } from "node:crypto";
import { printable } from "../../common/safe-text.ts";
import {
  type Alert,
  identityOf,
  isFromTrips,
  NOTICE_KINDS,
  type NoticeKind,
  withoutImplied,
} from "../../domain/alert.ts";
import { type Day, dateText, HOUR_MS, MINUTE_MS } from "../../domain/calendar.ts";
import { DEFAULT_LANGUAGE, type Language } from "../../domain/language.ts";
import { systemOf } from "../../domain/settings.ts";
import { stationLabel } from "../../domain/station.ts";
import { stationNameIn, systemNameIn } from "../../messages/data/index.ts";
import { amongOrigins } from "../../messages/filters/index.ts";
import { formatsIn } from "../../messages/formats.ts";
import { noticeMessages } from "../../messages/index.ts";
import type { AlertResult } from "../../schemas/outputs.ts";
import type { Totals } from "../../state/totals.ts";
import { alertResult } from "../results.ts";

/** The body is kept as text, so that every attempt sends the same bytes. */
export interface Notice {
  readonly id: string;
  readonly body: string;
}

const MOST_ALERT_BYTES = 90_000;

/** Trouble with the feed comes first, because it explains the other alerts. Station alerts that ended come last. */
const rankOf = ({ kind, state }: NoticeAlert) =>
  kind === "feed" ? 0 : NOTICE_KINDS.indexOf(kind) + (state === "open" ? 0 : NOTICE_KINDS.length);

export function noticeOf(
  news: readonly NoticeAlert[],
  { settings, calendar }: Totals,
  language = DEFAULT_LANGUAGE,
): Notice {
  const system = systemOf(settings);
  const sorted = news.toSorted((a, b) => rankOf(a) - rankOf(b) || a.opened_ms - b.opened_ms);
  // The id is a hash of the news, so that the same news gets the same id even after the store is rebuilt.
  const said = sorted.map(({ station, kind, state, opened_ms }) => JSON.stringify([station, kind, state, opened_ms]));
  const id = createHash("sha256")
    .update(system.id + said.sort().join())
    .digest("hex")
    .slice(0, 32);
  let bytes = 0;
  const alerts = sorted.filter((alert) => {
    bytes += Buffer.byteLength(JSON.stringify(alert)) + 1;
    return bytes <= MOST_ALERT_BYTES;
  });
  const among = sorted.some(isFromTrips) && amongOrigins(settings.filters, language);
  const text = textOf(sorted, systemNameIn(language, system), calendar.at(Date.now()).day, language, among || null);
  return { id, body: JSON.stringify({ id, text, alerts, omitted: sorted.length - alerts.length }) };
}

/** What people read of a notice, for a receiver that objects to the whole. It is another body, so it has another id. */
export function withTextOnly(notice: Notice): Notice {
  const { text, alerts, omitted }: { text: string; alerts: unknown[]; omitted: number } = JSON.parse(notice.body);
  const id = `${notice.id}-text`;
  return { id, body: JSON.stringify({ id, text, alerts: [], omitted: omitted + alerts.length }) };
}

/** The text of a notice, for a chat channel. */
const MOST_LINES = 15;
/** With the heading, this stays within the 2,000 characters that Discord allows. */
const MOST_CHARACTERS = 1400;
const LONGEST_NAME = 80;
const LONGEST_SCOPE = 120;
const LONGEST_REASON = 300;
/** The distance in Unicode from an ASCII symbol to its full-width form. */
const FULL_WIDTH = 0xfee0;

/**
 * Makes text from a feed safe for a chat, so that it cannot mention people, make links or add formatting. Slack has no
 * escape for most symbols, and chats turn bare addresses into links. So each such symbol is replaced by a similar one
 * that has no special meaning.
 */
export function inert(text: string, longest = LONGEST_NAME): string {
  const letters = [...printable(text.replace(/\s+/g, " ").replace(/\p{Cf}/gu, "")).trim()];
  return (letters.length > longest ? `${letters.slice(0, longest - 1).join("")}…` : letters.join(""))
    .replace(/[<>@#*_~`|\\$[\]]|:(?=\S)/g, (sign) => String.fromCharCode(sign.charCodeAt(0) + FULL_WIDTH))
    .replace(/[.\u3002\uff0e\uff61](?=\S)/g, "\u2024")
    .replaceAll("&", "&amp;");
}

/** `alerts` must be sorted with the most urgent first. `among` heads the deficits of a pipeline with `--origin`. */
function textOf(
  alerts: readonly NoticeAlert[],
  system: string,
  today: Day,
  language: Language,
  among: string | null,
): string {
  const t = noticeMessages(language);
  const worded = withoutImplied(alerts, ({ state, station }) => `${state}/${station}`);
  const opened = worded.filter(({ state }) => state === "open").length;
  let characters = 0;
  const lines = worded
    .slice(0, MOST_LINES)
    .map((alert) => `• ${sentenceOf(alert, today, language)}`)
    .filter(({ length }) => {
      characters += length + 1;
      return characters <= MOST_CHARACTERS;
    });
  const rest = lines.length < worded.length ? [t("more", { count: worded.length - lines.length })] : [];
  const scope = among ? [t("among", { among: inert(among, LONGEST_SCOPE) })] : [];
  const ended = worded.length - opened;
  const heading = ended === 0 ? "opened" : opened === 0 ? "ended" : "openedAndEnded";
  return [t(heading, { system: inert(system), opened, ended }), ...scope, ...lines, ...rest].join("\n");
}

function sentenceOf(alert: NoticeAlert, today: Day, language: Language): string {
  const [t, format] = [noticeMessages(language), formatsIn(language)];
  const { kind, state, opened, opened_ms, cleared_ms, reason = "" } = alert;
  const [date, time] = [opened.slice(0, 10), opened.slice(11, 16)];
  const since = t(date === dateText(today) ? "today" : "earlier", { time, date: format.date(date) });
  const lengthMs = (cleared_ms ?? opened_ms) - opened_ms;
  // Non-breaking spaces become ordinary ones, so that a search in the chat finds what a person types.
  const length = lengthMs < MINUTE_MS ? t("underAMinute") : format.elapsed(lengthMs).replaceAll("\u00a0", " ");
  if (kind === "feed")
    return t(state === "open" ? "feedDown" : "feedBack", { since, length, reason: inert(reason, LONGEST_REASON) });
  return t(alert.recovered ? "recovered" : state, {
    name: inert(stationNameIn(language, alert.station ?? "", alert.name)),
    condition: t(`condition.${kind}`),
    since,
    length,
  });
}

/** An alert that has lasted long enough, or the end of one that was announced. */
export interface NoticeAlert extends Omit<AlertResult, "station" | "kind" | "state"> {
  /** Null for an alert about the feed. */
  readonly station: string | null;
  /** The name of the station or, for an alert about the feed, of the system. */
  readonly name: string;
  readonly kind: NoticeKind;
  /** `withdrawn` means that the alert is in no result, mostly because late data showed that it never happened. */
  readonly state: Alert["state"] | "withdrawn";
  /** Set if it is withdrawn because the station was back below the level when the alert's first hour ended. */
  readonly recovered?: true;
  /** What is wrong with the feed. */
  readonly reason?: string;
}

export interface NoticeRules {
  readonly afterMs: number;
  readonly kinds: readonly NoticeKind[];
  readonly language?: Language | undefined;
}

/** An alert whose start was announced, and whose end was not. */
export type Announced = Pick<Alert, "station" | "kind" | "startMs">;

const topicOf = ({ station, kind }: Announced) => `${kind}/${station}`;
const announcedOf = ({ station, kind, startMs }: Announced): Announced => ({ station, kind, startMs });

/**
 * Compares the alerts that are open now with those that were announced. It does not read the list of changes, so alerts
 * that began and ended between two checks, such as during a restart, are never announced.
 */
export function stationNews(
  totals: Totals,
  before: readonly Announced[],
  { afterMs, kinds }: NoticeRules,
  stockKnownUntilMs: number,
): { news: NoticeAlert[]; announced: Announced[] } {
  const { calendar, stations, clock, openAlerts } = totals;
  const open = new Map(openAlerts.map((alert) => [topicOf(alert), alert]));
  const news: NoticeAlert[] = [];
  const announced = new Map<string, Announced>();
  const describe = (alert: Alert) => ({ ...alertResult(alert, calendar), name: stationLabel(stations, alert.station) });

  for (const earlier of before) {
    const topic = topicOf(earlier);
    const now = open.get(topic);
    const same =
      now && identityOf(now) === identityOf(earlier)
        ? now
        : totals.findAlert(earlier.station, earlier.kind, earlier.startMs);
    if (same && same.state !== "open") news.push(describe(same));
    // Late data may have moved the alert's start. For the reader it is still the same alert.
    else if (now) announced.set(topic, announcedOf(now));
    else {
      const recovered = totals.trips.findRecovered(earlier);
      const unknown: Alert = { ...earlier, endMs: null, state: "open", peak: null, firstPeak: null, minutes: null };
      news.push({ ...describe(recovered ?? unknown), state: "withdrawn", ...(recovered && { recovered: true }) });
    }
  }
  for (const [topic, alert] of open) {
    // An alert from trips is about all the hours since midnight, so its first hour counts in full from the start.
    const untilMs = isFromTrips(alert)
      ? Math.max(clock.now?.streamMs ?? 0, alert.startMs + HOUR_MS)
      : stockKnownUntilMs;
    if (announced.has(topic) || !kinds.includes(alert.kind) || untilMs - alert.startMs < afterMs) continue;
    news.push(describe(alert));
    announced.set(topic, announcedOf(alert));
  }
  return { news, announced: [...announced.values()] };
}

/** A stretch of time in which the feed was down or frozen, by our own clock. */
export interface FeedTrouble {
  readonly startMs: number;
  readonly endMs: number | null;
  readonly reason: string;
  readonly isAnnounced: boolean;
}

/** Updates the trouble after one more check of the feed. `reason` is null when the feed works. */
export function troubleAfter(before: FeedTrouble | null, reason: string | null): FeedTrouble | null {
  if (reason !== null) return { startMs: Date.now(), isAnnounced: false, ...before, endMs: null, reason };
  return before?.isAnnounced ? { ...before, endMs: before.endMs ?? Date.now() } : null;
}

/** Returns the news about the feed, and the trouble to remember once that news is in a notice. */
export function feedNews(
  { calendar, settings }: Totals,
  trouble: FeedTrouble | null,
  { afterMs, kinds }: NoticeRules,
): { news: NoticeAlert[]; trouble: FeedTrouble | null } {
  if (!trouble) return { news: [], trouble };
  const { startMs, endMs, reason, isAnnounced } = trouble;
  const lastedMs = Math.max(0, (endMs ?? Date.now()) - startMs);
  const isDue = isAnnounced ? endMs !== null : kinds.includes("feed") && lastedMs >= afterMs;
  if (!isDue) return { news: [], trouble };
  const alert: NoticeAlert = {
    station: null,
    name: systemOf(settings).name,
    kind: "feed",
    state: endMs === null ? "open" : "cleared",
    opened: calendar.secondText(startMs),
    opened_ms: startMs,
    cleared: endMs === null ? null : calendar.secondText(endMs),
    cleared_ms: endMs,
    peak: null,
    minutes: Math.floor(lastedMs / MINUTE_MS),
    reason,
  };
  return { news: [alert], trouble: endMs === null ? { ...trouble, isAnnounced: true } : null };
}
