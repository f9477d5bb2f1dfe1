import { compareIds, greatCircleKm, type Place } from "../../domain/station.ts";
import type { Reading } from "../../domain/stock.ts";
import type { Forecast } from "../../forecast/forecaster.ts";
import { DEFAULT_VAN_BIKES, type Move } from "./van.ts";

export interface Outlook {
  readonly station: string;
  readonly place: Place | null;
  readonly reading: Reading;
  readonly stale: boolean;
  readonly forecasts: readonly Forecast[];
}

/** A station is in trouble when it has, or is about to have, this few bikes or free docks. */
const TROUBLE = 2;
/** A move aims to give a station this share of its docks in bikes, or in free docks. Its partner keeps as much. */
const MARGIN = 1 / 3;
/** A station without a count of docks is treated as one of this size that cannot fill. */
const USUAL_DOCKS = 24;
/** Stopping and loading cost as much as driving this far, so a fuller van may come from farther. */
const STOP_KM = 1;
/** No move has fewer bikes than this, unless the station wants fewer or the van holds fewer. */
const LEAST_LOAD = 3;
/** No move is longer than this for each bike. The limit also matters because one feed may hold several cities. */
const MOST_KM_PER_BIKE = 2;

interface MoveEnd {
  readonly station: string;
  readonly place: Place;
  /** Bikes to bring, or to take away when negative. */
  readonly wants: number;
  readonly urgency: number;
  /** The bikes that it can give (`spare`) and take (`room`) without getting into trouble in the next three hours. */
  spare: number;
  room: number;
}

/**
 * The next few van trips, most urgent first. Each station in trouble gets the partner that moves most bikes per
 * kilometre. Unlike the plan this is greedy on purpose: the first move must be right even if no other is driven.
 */
export function nextMoves(
  outlooks: readonly Outlook[],
  { most = 5, vanBikes = DEFAULT_VAN_BIKES }: { most?: number; vanBikes?: number } = {},
): Move[] {
  const stops = outlooks.flatMap((outlook) => stopOf(outlook) ?? []);
  // Among equally urgent stations, the larger goes first.
  stops.sort(
    (a, b) => b.urgency - a.urgency || Math.abs(b.wants) - Math.abs(a.wants) || compareIds(a.station, b.station),
  );
  const moves: Move[] = [];
  const visited = new Set<MoveEnd>();
  for (const stop of stops) {
    if (moves.length >= most) break;
    if (stop.wants === 0 || visited.has(stop)) continue;
    const trip = bestTrip(stop, stops, vanBikes);
    if (!trip) continue;
    const { from, to, bikes, km } = trip;
    from.spare -= bikes;
    to.room -= bikes;
    // No station both gives and takes, so that the moves can be driven in any order.
    from.room = to.spare = 0;
    visited.add(from).add(to);
    moves.push({ origin: from.station, destination: to.station, bikes, km });
  }
  return moves;
}

function bestTrip(stop: MoveEnd, stops: readonly MoveEnd[], vanBikes: number) {
  let best = null;
  for (const partner of stops) {
    const [from, to] = stop.wants > 0 ? [partner, stop] : [stop, partner];
    const bikes = Math.min(Math.abs(stop.wants), from.spare, to.room, vanBikes);
    if (partner === stop || bikes < Math.min(LEAST_LOAD, Math.abs(stop.wants), vanBikes)) continue;
    const km = greatCircleKm(from.place, to.place);
    if (km > bikes * MOST_KM_PER_BIKE) continue;
    // A move that helps both stations is worth double.
    const worth = (bikes * (partner.wants * stop.wants < 0 ? 2 : 1)) / (km + STOP_KM);
    if (!best || worth > best.worth) best = { from, to, bikes, km, worth };
  }
  return best;
}

function stopOf({ station, place, reading, stale, forecasts }: Outlook): MoveEnd | null {
  if (!place || stale || reading.closed || reading.refusesReturns) return null;
  const { bikes, freeDocks } = reading;
  const docks = freeDocks === null ? Number.POSITIVE_INFINITY : bikes + freeDocks;
  const margin = Math.ceil((freeDocks === null ? USUAL_DOCKS : docks) * MARGIN);
  const levels = [bikes, ...forecasts.map((forecast) => Math.round(forecast.bikes))];
  const fewestBikes = Math.min(...levels);
  const fewestDocks = docks - Math.max(...levels);

  const [lacksBikes, lacksDocks] = [fewestBikes <= TROUBLE, fewestDocks <= TROUBLE];
  const wants = lacksBikes === lacksDocks ? 0 : lacksBikes ? margin - fewestBikes : fewestDocks - margin;
  const chances = forecasts.map((forecast) => (lacksBikes ? forecast.pEmpty : forecast.pFull));
  const presentRisk = 1 / (1 + (lacksBikes ? bikes : docks - bikes));
  return {
    station,
    place,
    wants,
    urgency: chances.reduce((sum, chance) => sum + chance, presentRisk),
    spare: Math.max(0, fewestBikes - (lacksDocks ? Math.min(margin, TROUBLE + 1) : margin)),
    room: Math.max(0, fewestDocks - (lacksBikes ? Math.min(margin, TROUBLE + 1) : margin)),
  };
}
