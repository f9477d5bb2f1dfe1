/** The dimensions and measures that users may name. Fingerprints hold these names, so they never change. */
import * as dimensions from "../dimensions.ts";
import * as measures from "../measures.ts";

const { date, year, quarter, month, weekday, dayType, hour, band } = dimensions;
const { ageRange, userType, duration, origin, destination, station, zone, direction } = dimensions;
export const DIMENSIONS = {
  ...{ date, year, quarter, month, weekday, dayType, hour, band },
  ...{ ageRange, userType, duration, origin, destination, station, zone, direction },
};

const { count, share, meanDuration, medianDuration, dayCount, meanDailyUsers } = measures;
const { departures, arrivals, deficit, movements } = measures;
export const MEASURES = {
  ...{ count, share, meanDuration, medianDuration, dayCount, meanDailyUsers },
  ...{ departures, arrivals, deficit, movements },
};
