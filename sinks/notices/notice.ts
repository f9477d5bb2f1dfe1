/** What a receiver gets: sentences for people, and the same alerts as data. */

import { createHash } from "node:crypto";
import { isFromTrips, NOTICE_KINDS } from "../../domain/alert.ts";
import { DEFAULT_LANGUAGE } from "../../domain/language.ts";
import { systemOf } from "../../domain/settings.ts";
import { systemNameIn } from "../../messages/data/index.ts";
import { amongOrigins } from "../../messages/filters/index.ts";
import type { Totals } from "../../state/totals.ts";
import type { NoticeAlert } from "./news.ts";
import { textOf } from "./text.ts";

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
