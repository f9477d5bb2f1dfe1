/** The dimensions and measures that users may name. Fingerprints hold these names, so they never change. */
import * as dimensions from "../dimensions.ts";
import * as measures from "../measures.ts";

export const DIMENSIONS = {
  date: dimensions.date,
  year: dimensions.year,
  quarter: dimensions.quarter,
  month: dimensions.month,
  weekday: dimensions.weekday,
  dayType: dimensions.dayType,
  hour: dimensions.hour,
  band: dimensions.band,
  ageRange: dimensions.ageRange,
  userType: dimensions.userType,
  duration: dimensions.duration,
  origin: dimensions.origin,
  destination: dimensions.destination,
  station: dimensions.station,
  zone: dimensions.zone,
  direction: dimensions.direction,
};

export const MEASURES = {
  count: measures.count,
  share: measures.share,
  meanDuration: measures.meanDuration,
  medianDuration: measures.medianDuration,
  dayCount: measures.dayCount,
  meanDailyUsers: measures.meanDailyUsers,
  departures: measures.departures,
  arrivals: measures.arrivals,
  deficit: measures.deficit,
  movements: measures.movements,
};
