/** The text of a notice, for a chat channel. */
import { type Day, dateText, MINUTE_MS } from "../../domain/calendar.ts";
import { printable } from "../../domain/text.ts";
import type { NoticeAlert } from "./notice-alert.ts";
import { WORDS } from "./words.ts";

const MOST_LINES = 15;
/** With the heading, this stays below 4,000 characters, so that no chat splits the message. */
const MOST_CHARACTERS = 3400;
const LONGEST_NAME = 80;
const LONGEST_REASON = 300;
/** From an ASCII sign to its full-width twin. */
const FULL_WIDTH = 0xfee0;

/**
 * A feed's text, made unable to mention, link or format. Slack has no escape for most signs, and both products link
 * bare addresses, so each such sign gives way to one that looks like it and means nothing.
 */
export function inert(text: string, longest = LONGEST_NAME): string {
  const letters = [...printable(text.replace(/\s+/g, " ").replace(/\p{Cf}/gu, "")).trim()];
  return (letters.length > longest ? `${letters.slice(0, longest - 1).join("")}…` : letters.join(""))
    .replace(/[<>@#*_~`|\\$[\]]|:(?=\S)/g, (sign) => String.fromCharCode(sign.charCodeAt(0) + FULL_WIDTH))
    .replace(/[.\u3002\uff0e\uff61](?=\S)/g, "\u2024")
    .replaceAll("&", "&amp;");
}

/** The alerts come most urgent first. */
export function textOf(alerts: readonly NoticeAlert[], system: string, today: Day): string {
  const worded = withoutImplied(alerts);
  const opened = worded.filter(({ state }) => state === "open").length;
  let characters = 0;
  const lines = worded
    .slice(0, MOST_LINES)
    .map((alert) => `• ${sentenceOf(alert, today)}`)
    .filter(({ length }) => {
      characters += length + 1;
      return characters <= MOST_CHARACTERS;
    });
  const rest = lines.length < worded.length ? [WORDS.more(worded.length - lines.length)] : [];
  return [WORDS.heading(inert(system), opened, worded.length - opened), ...lines, ...rest].join("\n");
}

/** Nobody needs to read that an empty station is also low on bikes. */
function withoutImplied(alerts: readonly NoticeAlert[]): NoticeAlert[] {
  const said = new Set(alerts.map(({ kind, state, station }) => `${kind}/${state}/${station}`));
  const graver: Partial<Record<string, string>> = { low: "empty", crowded: "full" };
  return alerts.filter(({ kind, state, station }) => !said.has(`${graver[kind]}/${state}/${station}`));
}

function sentenceOf(alert: NoticeAlert, today: Day): string {
  const { kind, state, opened, opened_ms, cleared_ms, reason = "" } = alert;
  const date = opened.slice(0, 10);
  const since = WORDS.moment(opened.slice(11, 16), date === dateText(today) ? null : date);
  const minutes = Math.floor(((cleared_ms ?? opened_ms) - opened_ms) / MINUTE_MS);
  if (kind === "feed")
    return state === "open" ? WORDS.feedDown(since, inert(reason, LONGEST_REASON)) : WORDS.feedBack(minutes);
  const name = inert(alert.name);
  if (state === "open") return WORDS.open(name, kind, since);
  return state === "cleared" ? WORDS.cleared(name, kind, minutes) : WORDS[state](name, kind);
}
