/** What both the findings and the charts work out from the service figures. */

import { entry, sum } from "../../common/collections.ts";
import { MINUTE_MS } from "../../domain/calendar.ts";
import type { NeighbourService, OutageKind, ServiceLevels, ServiceMinutes } from "../../domain/service.ts";
import { compareIds } from "../../domain/station.ts";
import type { Formats } from "../../messages/formats.ts";

/**
 * The share of the observed time, or null if no time was observed. It is capped at 1, because an outage that was
 * imported from a result file can be longer than the observed time.
 */
export const shareOf = (minutes: number, { observed }: { readonly observed: number }): number | null =>
  observed > 0 ? Math.min(1, minutes / observed) : null;

/** A sum of outages is rounded down to minutes once, as in `tables/service.csv`. The tiny term undoes float errors. */
export const lengthIn = (format: Formats, minutes: number): string =>
  minutes < 1 && minutes > 0 ? format.elapsed(0) : format.duration(Math.floor(minutes + 1e-6) * MINUTE_MS);

export const emptyOrFull = ({ empty, full }: Pick<ServiceMinutes, "empty" | "full">): number => empty + full;

export const totalOf = (parts: readonly ServiceMinutes[]): ServiceMinutes => ({
  observed: sum(parts, ({ observed }) => observed),
  closed: sum(parts, ({ closed }) => closed),
  empty: sum(parts, ({ empty }) => empty),
  no_returns: sum(parts, ({ no_returns }) => no_returns),
  full: sum(parts, ({ full }) => full),
});

/** Whether there is any observed time to take shares of. */
export const isObserved = ({ stations }: ServiceLevels): boolean => stations.some(({ observed }) => observed > 0);

/** Only feeds tell of stations that take no returns, so that state is shown only where it occurs. */
export const kindsIn = ({ stations }: ServiceLevels): OutageKind[] =>
  totalOf(stations).no_returns > 0 ? ["empty", "full", "closed", "no_returns"] : ["empty", "full", "closed"];

/** The share of the whole period for which these stations were observed. */
export function observedShare({ period }: ServiceLevels, observed: number, stationCount = 1): number {
  const minutes = period ? (period[1] - period[0]) / MINUTE_MS : 0;
  // Rounding keeps the errors of summed fractions from turning all of the time into nearly all.
  return minutes > 0 ? Number((observed / (minutes * stationCount)).toFixed(12)) : 0;
}

export interface DistrictService extends ServiceMinutes {
  /** Null for the stations whose district is unknown. */
  readonly district: string | null;
  readonly stations: number;
}

export function byDistrict({ stations }: ServiceLevels, districtOf: (id: string) => string | null): DistrictService[] {
  const groups = new Map<string | null, ServiceMinutes[]>();
  for (const own of stations) entry(groups, districtOf(own.station), () => []).push(own);
  return Array.from(groups, ([district, own]) => ({ district, stations: own.length, ...totalOf(own) }));
}

export interface Pair extends NeighbourService {
  readonly neighbour: string;
}

/** Each station with its nearest neighbour. Two that are each other's nearest make one pair. */
export function pairsOf({ stations }: ServiceLevels): Pair[] {
  const nearest = new Map(stations.map(({ station, neighbour }) => [station, neighbour?.station]));
  return stations.flatMap(({ station, neighbour }) => {
    if (!neighbour) return [];
    const isRepeat = nearest.get(neighbour.station) === station && compareIds(neighbour.station, station) < 0;
    return isRepeat ? [] : [{ ...neighbour, station, neighbour: neighbour.station }];
  });
}

/** To two significant figures, since more would claim a precision that the method does not have. */
export const rentalsLost = ({ stations }: ServiceLevels): number =>
  Number(Math.round(sum(stations, (own) => own.rentalsLost ?? 0)).toPrecision(2));
