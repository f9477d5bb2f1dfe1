/** The text of a notice, for a chat channel. */

import { printable } from "../../common/safe-text.ts";
import { withoutImplied } from "../../domain/alert.ts";
import { type Day, dateText, MINUTE_MS } from "../../domain/calendar.ts";
import type { Language } from "../../domain/language.ts";
import { stationNameIn } from "../../messages/data/index.ts";
import { formatsIn } from "../../messages/formats.ts";
import { noticeMessages } from "../../messages/index.ts";
import type { NoticeAlert } from "./news.ts";

const MOST_LINES = 15;
/** With the heading, this stays below 4,000 characters, so that no chat splits the message. */
const MOST_CHARACTERS = 3400;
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
export function textOf(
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
  return t(state, {
    name: inert(stationNameIn(language, alert.station ?? "", alert.name)),
    condition: t(`condition.${kind}`),
    since,
    length,
  });
}
