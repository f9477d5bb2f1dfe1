import type { AlertLevels } from "../../domain/alert.ts";
import type { Outlook } from "../../vans/plan/next-moves.ts";
import type { Need, StationStatus, View } from "../protocol.ts";

const MOST_LISTED = 8;
/** A station that is fine now is listed if its chance of being empty, or full, reaches this at either horizon. */
const WORRYING_CHANCE = 0.25;
/** What being empty or full now adds to those two chances. A van takes time, so the present counts for less. */
const PRESENT_WEIGHT = 0.5;

type NeedLists = Pick<View, "needBikes" | "needDocks">;
type Scored = Need & { readonly urgency: number; readonly size?: number };

/** Without history, all empty stations are equally urgent. Larger ones go first, as they probably serve more riders. */
const mostUrgent = (needs: Scored[]): Need[] =>
  needs
    .sort((a, b) => b.urgency - a.urgency || (b.size ?? 0) - (a.size ?? 0))
    .slice(0, MOST_LISTED)
    .map(({ station, forecasts }) => ({ station, forecasts }));

/** Ranks by the forecast: an empty station that will refill by itself ranks below one that will stay empty. */
export function needsByOutlook(outlooks: readonly Outlook[], levels: AlertLevels): NeedLists {
  const rank = (count: "bikes" | "freeDocks", chance: "pEmpty" | "pFull", level: number) => {
    const needs: Scored[] = [];
    for (const { station, reading, stale, forecasts } of outlooks) {
      const left = reading[count];
      if (stale || reading.closed || left === null) continue;
      // A van can neither leave bikes where returns are off, nor make room there.
      if (reading.refusesReturns) continue;
      if (left > level && forecasts.every((forecast) => forecast[chance] < WORRYING_CHANCE)) continue;
      const urgency = forecasts.reduce((sum, forecast) => sum + forecast[chance], PRESENT_WEIGHT / (1 + left));
      needs.push({ station, forecasts, urgency, size: reading.bikes + (reading.freeDocks ?? 0) });
    }
    return mostUrgent(needs);
  };
  return { needBikes: rank("bikes", "pEmpty", levels.lowAt), needDocks: rank("freeDocks", "pFull", levels.crowdedAt) };
}

/** Trips show flow and not stock, so the best guess is the stations that have lost or gained most bikes today. */
export function needsByDeficit(stations: readonly StationStatus[]): NeedLists {
  const rank = (sign: number) =>
    mostUrgent(
      stations
        .map(({ id, runningDeficit }) => ({ station: id, forecasts: [], urgency: sign * (runningDeficit ?? 0) }))
        .filter(({ urgency }) => urgency > 0),
    );
  return { needBikes: rank(1), needDocks: rank(-1) };
}
