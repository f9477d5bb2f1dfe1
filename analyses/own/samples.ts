/**
 * Invented trips, on which users' functions are tried when a table is defined. The results go into the table's
 * fingerprint. So these trips must never change, or no stored fingerprint would match any more.
 */
import { DAY_MS, HOUR_MS, type LocalTime, localTimeAt } from "../../domain/calendar.ts";
import type { TableTrip } from "./types.ts";

export interface Sample {
  readonly trip: TableTrip;
  readonly start: LocalTime;
}

/** A prime, so that `(i * step) % COUNT` visits every number below it, whatever the step. */
const COUNT = 11_003;
/** 1 January 2010. */
const FIRST_DAY = 14_610;

let made: readonly Sample[] | undefined;

/**
 * The samples cover every date from 2010 to 2039, every duration up to three hours, and the station ids up to 4,999.
 */
export function samples(): readonly Sample[] {
  made ??= Array.from({ length: COUNT }, (_, i) => sample((step) => (i * step) % COUNT));
  return made;
}

function sample(spread: (step: number) => number): Sample {
  const station = (n: number) => (n < 10_000 ? n % (n < 5000 ? 5000 : 300) : n < 10_500 ? null : `S${n % 50}`);
  const origin = station(spread(7919));
  const seconds = spread(4241);
  // The time zone is UTC. A `Calendar` would take a tenth of a second for this many samples.
  const start = localTimeAt((FIRST_DAY + spread(1)) * DAY_MS + (spread(6007) % 24) * HOUR_MS, 0);
  const trip = {
    startMs: start.day * DAY_MS + start.hour * HOUR_MS + (spread(883) % 3600) * 1000,
    durationS: seconds <= 10_850 ? seconds - 50 : 10_800 + 300 * (seconds - 10_850) ** 2,
    origin,
    destination: spread(2657) % 16 === 0 ? origin : station(spread(3571)),
    userType: spread(5003) % 8,
    ageRange: spread(9001) % 7,
  };
  return { trip, start };
}
