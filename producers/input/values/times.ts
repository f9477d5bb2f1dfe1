import { DAY_MS, dayOf, HOUR_MS, MINUTE_MS } from "../../../domain/calendar.ts";
import type { Order } from "./interpretation.ts";
import { Fault } from "./scalar.ts";

/** A date and time as written. */
export interface Written {
  /** The written date and time, read as if they were in UTC. */
  readonly wallMs: number;
  /** Null for local time. */
  readonly offsetMs: number | null;
}

type OrderOf = (first: number, second: number, date: string) => Order | null;

const DATE = String.raw`(\d{1,4})([-/. ])(\d\d?|[a-z]{3,10})\.?\2(\d{1,4})`;
const TIME = String.raw`(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d{1,9}))?)?(?: ?([ap])\.? ?m\.?)?`;
const ZONE = String.raw`(z|utc|gmt)?(?:([+-])(\d\d)(?::?(\d\d))?)?`;
const DATE_TIME = new RegExp(`^${DATE}(?:(?:t|,? +)${TIME} ?${ZONE})?$`, "i");
/** A spreadsheet shows a time that has a fraction of a second as `30:00.2`, and then saves only that. */
const MINUTES_AND_SECONDS = /^\d\d:\d\d[.,]\d$/;
const DESTROYED =
  "has only minutes and seconds: a spreadsheet has destroyed the date and hour, so get the original file";
const MONTHS = ["jan ene", "feb", "mar", "apr abr", "may", "jun", "jul", "aug ago", "sep", "oct", "nov", "dec dic"];

export function parseTime(text: string, field: string, orderOf: OrderOf): Written {
  const found = DATE_TIME.exec(text) ?? DATE_TIME.exec(text.normalize("NFKC"));
  if (!found) throw new Fault(`${field} ${MINUTES_AND_SECONDS.test(text) ? DESTROYED : "is not a date and time"}`);
  const [, first, separator, middle, last, hours, minutes, seconds = "0", fraction = "", half, utc, sign] = found;
  if (!hours) throw new Fault(`${field} has no time of day`);

  const day = dateOf(first!, separator!, middle!, last!, field, orderOf);
  const hour = half ? (Number(hours) % 12) + (half.toLowerCase() === "p" ? 12 : 0) : Number(hours);
  const [offsetHours, offsetMinutes] = [Number(found[12] ?? 0), Number(found[13] ?? 0)];
  const onClock = Number(hours) <= (half ? 12 : 23) && Number(minutes) < 60 && Number(seconds) < 60;
  if (day === null || !onClock || offsetHours > 18 || offsetMinutes > 59) {
    throw new Fault(`${field} is a date or time that does not exist`);
  }
  const secondsMs = Number(seconds) * 1000 + Number(fraction.padEnd(3, "0").slice(0, 3));
  return {
    wallMs: day * DAY_MS + hour * HOUR_MS + Number(minutes) * MINUTE_MS + secondsMs,
    offsetMs: utc || sign ? (sign === "-" ? -1 : 1) * (offsetHours * HOUR_MS + offsetMinutes * MINUTE_MS) : null,
  };
}

function dateOf(first: string, separator: string, middle: string, last: string, field: string, orderOf: OrderOf) {
  const named = Number.isNaN(Number(middle));
  const a = Number(first);
  const b = named ? MONTHS.findIndex((names) => names.includes(middle.slice(0, 3).toLowerCase())) + 1 : Number(middle);
  if (first.length === 4) return dayOf(a, b, Number(last));
  // `23-02-01` could as well begin with its year.
  if (last.length !== 4 && (last.length !== 2 || (separator === "-" && !named))) {
    throw new Fault(`${field} has no four-digit year`);
  }
  const year = last.length === 2 ? 2000 + Number(last) : Number(last);
  // Nobody who writes dates with dots puts the month first.
  const order = named || separator === "." ? "day first" : orderOf(a, b, [first, middle, last].join(separator));
  if (!order) throw new Fault(`${field} could have the day or the month first`);
  return order === "day first" ? dayOf(year, b, a) : dayOf(year, a, b);
}

const SERIAL_OF_1970 = 25_569;
const SERIAL_OF_2000 = 36_526;
const SERIAL_OF_2100 = 73_051;

/**
 * Reads a spreadsheet's days since 1900, or seconds or milliseconds since 1970. For dates after 2001, the size of the
 * number shows which of the three it is.
 */
export function countedTime(count: number, field: string): Written {
  if (count >= SERIAL_OF_2000 && count < SERIAL_OF_2100) {
    return { wallMs: Math.round(((count - SERIAL_OF_1970) * DAY_MS) / 1000) * 1000, offsetMs: null };
  }
  if (count >= 1e9 && count < 1e10) return { wallMs: Math.floor(count * 1000), offsetMs: 0 };
  if (count >= 1e11) return { wallMs: Math.floor(count), offsetMs: 0 };
  throw new Fault(`${field} is not a date and time`);
}
