import fc from "fast-check";
import { HOUR_MS, MINUTE_MS } from "../../domain/calendar.ts";

/** Monday 1 July 2019, 00:00 in Madrid. */
export const MONDAY_MS = Date.UTC(2019, 5, 30, 22);

export const reading = (hour, bikes, more = {}) => ({
  kind: "reading",
  station: "1",
  timeMs: MONDAY_MS + Math.round(hour * HOUR_MS),
  bikes,
  freeDocks: 24 - bikes,
  closed: false,
  ...more,
});

/** A few days of three erratic stations, in no order. */
export const erraticReadings = fc.array(
  fc.record({
    kind: fc.constant("reading"),
    station: fc.constantFrom("1", "2", "10"),
    timeMs: fc.nat(400).map((step) => MONDAY_MS + step * 10 * MINUTE_MS),
    bikes: fc.nat(12),
    freeDocks: fc.option(fc.nat(12)),
    closed: fc.nat(9).map((roll) => roll === 0),
  }),
  { minLength: 100, maxLength: 200 },
);
