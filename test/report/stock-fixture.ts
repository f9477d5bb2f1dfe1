import { tableFiles } from "../../sinks/files/table-files.ts";
import { newTotals } from "../support/core.ts";
import { HOUR, reading, times } from "../support/trips.ts";

/** A Monday. */
export const FROM = Date.parse("2019-09-02T00:00+02:00");

export const station = (id, name, north, district = null) => {
  const place = { latitude: 40.4 + north / 1000, longitude: -3.7 + (north % 3) / 1000 };
  return { id, name, number: null, place, district, capacity: 10 };
};
export const TOWN = [
  station("1", "Alto", 0, "Centro"),
  station("2", "Río", 3, "Centro"),
  station("3", "Parque", 9, "Retiro"),
];

const hourly = (id, hours, bikesAt, isClosed = () => false) =>
  times(hours + 1, (hour) => reading(FROM + hour * HOUR, id, bikesAt(hour), 10 - bikesAt(hour), isClosed(hour)));

/**
 * Two days. Alto has 4 bikes and rents 2 at 08:00 on Monday; on Tuesday it is empty from 08:00 to 12:00. Río is empty
 * from 10:00 to 12:00 on Tuesday. Parque is full for 6 hours and closed for 3, and falls silent after a day.
 */
export const TWO_DAYS = [
  ...hourly("1", 48, (hour) => (hour >= 32 && hour < 36 ? 0 : hour === 9 ? 2 : 4)),
  ...hourly("2", 48, (hour) => (hour >= 34 && hour < 36 ? 0 : 1)),
  ...hourly(
    "3",
    24,
    (hour) => (hour < 6 ? 10 : 9),
    (hour) => hour >= 20 && hour < 23,
  ),
];

function totalsOf(readings, stations) {
  const totals = newTotals({ cacheBytes: Infinity });
  const panes = [
    { kind: "stations", stations, timeMs: FROM },
    { kind: "stock", readings },
  ];
  totals.fold({ partition: 0, offset: 0, panes });
  return totals;
}

/** Of so few days that the answer comes in one part. */
export const serviceOf = (readings) => totalsOf(readings, TOWN).serviceLevels().next().value;

/** `report.html` as the file sink would write it. */
export function stockReport(readings, { stations = TOWN, language = "en" } = {}) {
  const file = tableFiles(totalsOf(readings, stations), null, language).find(({ name }) => name === "report.html");
  return [...file.content()].join("");
}
