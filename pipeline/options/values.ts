/** Parses option values as people type them, for the command and the API. Each error says which values are valid. */

import { plain } from "../../common/safe-text.ts";
import { NOTICE_KINDS, type NoticeKind } from "../../domain/alert.ts";
import { DAY_MS, type Day, MINUTE_MS, parseDate } from "../../domain/calendar.ts";
import type { Season } from "../../domain/filters.ts";
import { asStationId, compareStationIds, type StationId, writtenStationId } from "../../domain/station.ts";
import { ageRangeName, userTypeName } from "../../domain/trip.ts";
import { windowName, windowsOf } from "../../domain/window.ts";

const MOST_CODES = 100_000;

/** The message holds only the advice. The caller knows the name of the option, and adds it. */
export class WrongValue extends Error {}

function wrong(advice: string): never {
  throw new WrongValue(advice);
}

const items = (text: string) =>
  text
    .split(/[,;]/)
    .map((item) => item.trim())
    .filter(Boolean);

export const whole =
  (least: number, most = 2 ** 31 - 1) =>
  (text: string): number =>
    /^[+-]?\d+$/.test(text.trim()) && Number(text) >= least && Number(text) <= most
      ? Number(text)
      : wrong(`Use a whole number from ${least} to ${most}.`);

export const stationId = whole(0);
export const seconds = whole(-(2 ** 31));
export const partitions = whole(1, 256);
export const levels = {
  alertAt: whole(1),
  lowAt: whole(0),
  lowClear: whole(1),
  crowdedAt: whole(0),
  crowdedClear: whole(1),
};

const decimal = (text: string) => (/^\d*\.?\d+(e\d+)?$|^\d+,\d\d?$/.test(text) ? Number(text.replace(",", ".")) : 0);

export const positive = (text: string): number => decimal(text.trim()) || wrong("Use a number above 0, such as 2.5.");

export function speed(text: string): number {
  if (plain(text) === "max") return Infinity;
  const number = plain(text)
    .replace(/^[x×] ?| ?[x×]$/, "")
    .replace(/^(\d{1,3})((?:[, ]\d{3})+)$/, (digits) => digits.replace(/\D/g, ""));
  return decimal(number) || wrong('Use "max", or how many times faster than real time to play, such as 3600.');
}

/** Makes a parser for numbers and ranges, such as `64-91, 135`. A repeated option adds to the list. */
function codes(advice: string, most: number, named: (text: string) => number | undefined = () => undefined) {
  return (text: string, earlier: readonly number[] = []): number[] => {
    const parts = items(text).flatMap(
      (item) => named(item)?.toString() ?? item.replace(/\s*[-–]\s*/g, "-").split(/\s+/),
    );
    const found = parts.flatMap((part) => {
      const [, first, last = first] = /^(\d+)(?:-(\d+))?$/.exec(part) ?? wrong(advice);
      const length = Number(last) - Number(first) + 1;
      if (length < 1 || length > MOST_CODES || Number(last) > most) wrong(advice);
      return Array.from({ length }, (_, i) => Number(first) + i);
    });
    return found.length > 0 ? [...new Set([...earlier, ...found])].sort((a, b) => a - b) : wrong(advice);
  };
}

const USER_TYPES = [0, 1, 2, 3, 6, 7];
const legend = (known: number[], name: (code: number) => string) =>
  known.map((code) => `${code} ${name(code)}`).join(", ");
export const USER_TYPE_LEGEND = legend(USER_TYPES, userTypeName);
export const AGE_LEGEND = legend([0, 1, 2, 3, 4, 5, 6], (code) => `(${ageRangeName(code)})`);

export const userTypes = codes(`Use codes, such as 1,2: ${USER_TYPE_LEGEND}.`, 2 ** 31 - 1, (text) =>
  USER_TYPES.find((code) => plain(userTypeName(code)) === plain(text)),
);
export const ageRanges = codes(`Use age range codes, such as 3-5: ${AGE_LEGEND}.`, 6);
const numberedIds = codes(`Use up to ${MOST_CODES} station ids, such as 64-91,135.`, 2 ** 31 - 1);
/** An id with a letter in it, or one like New York's `5329.10`. */
const TEXT_ID = /\p{L}|^\d+\.\d+$/u;

export function stationIds(text: string, earlier: readonly StationId[] = []): StationId[] {
  const named = items(text).filter((item) => TEXT_ID.test(item));
  const rest = items(text).filter((item) => !TEXT_ID.test(item));
  const numbers = named.length > 0 && rest.length === 0 ? [] : numberedIds(rest.join());
  const all = [...earlier, ...numbers, ...named.map((id) => asStationId(writtenStationId(id)))];
  return [...new Set(all)].sort(compareStationIds);
}

const SEASON_WORDS: Record<Season, string[]> = {
  spring: ["spring", "primavera"],
  summer: ["summer", "verano"],
  autumn: ["autumn", "fall", "otono"],
  winter: ["winter", "invierno"],
};

export function season(text: string): Season {
  const found = Object.entries(SEASON_WORDS).find(([, words]) => words.includes(plain(text)));
  return (found?.[0] as Season | undefined) ?? wrong("Use spring, summer, autumn or winter.");
}

export const date = (text: string): Day => parseDate(text) ?? wrong("Use a real date, year first, such as 2020-04-22.");

/** Parses `2020-04-22` or `2020-04-22T08:00`, as milliseconds since 1970 on a local clock. */
export function localTime(text: string): number {
  const [, given = "", hours = 0, minutes = 0] =
    /^([^T ]+)(?:[T ]([01]?\d|2[0-3]):([0-5]\d))?$/i.exec(text.trim()) ?? [];
  const day = parseDate(given) ?? wrong("Use a local date, or a date and a time, such as 2020-04-22T08:00.");
  return day * DAY_MS + (60 * Number(hours) + Number(minutes)) * MINUTE_MS;
}

export const words = (text: string, earlier: readonly string[] = []): string[] => [...earlier, ...items(text)];
/** Parses text such as `station=dock, time=day+hour`. A repeated option adds to the names. */
export function columns(text: string, earlier: Readonly<Record<string, string>> = {}): Record<string, string> {
  const advice = "Use role=column with commas between, such as station=dock,time=day+hour,bikes=n.";
  // A comma separates two pairs only if `role=` follows it, so a column's name may contain a comma.
  const pairs = text.split(/[,;](?=[\w\s-]+=)/).map((pair) => {
    const [, role = "", name = ""] = /^([\w\s-]+)=(.+)$/.exec(pair) ?? wrong(advice);
    return [plain(role).replace(/[ -]/g, "_"), name.trim()];
  });
  return { ...earlier, ...Object.fromEntries(pairs) };
}

export const districts = (text: string, earlier: readonly string[] = []): string[] =>
  items(text).length > 0 ? words(text, earlier) : wrong("Use names of districts, such as Retiro.");
export const repeated = (text: string, earlier: readonly string[] = []): string[] => [...earlier, text];

export function brokers(text: string): string[] {
  const advice = "Use host:port, such as localhost:9092, with commas between several.";
  const addresses = items(text.replace(/\s+/g, ",")).map((item) => {
    const [, host, port = "9092"] = /^(?:\w+:\/\/)?([\w.-]+|\[[\da-f:]+\])(?::(\d+))?\/?$/i.exec(item) ?? wrong(advice);
    return Number(port) >= 1 && Number(port) <= 65535 ? `${host}:${port}` : wrong(advice);
  });
  return addresses.length > 0 ? addresses : wrong(advice);
}

/** Parses `a=1,b=2`. A comma is part of the value unless `key=` follows. A repeated option adds to the settings. */
export function topicConfig(text: string, earlier: Readonly<Record<string, string>> = {}): Record<string, string> {
  const settings = text.split(/,(?=\s*[\w.-]+\s*=)/).map((setting) => {
    const [, key, given = ""] =
      /^\s*([\w.-]+)\s*=(.*)$/.exec(setting) ?? wrong("Use key=value, such as segment.ms=3600000.");
    return [key, given.trim()];
  });
  return { ...earlier, ...Object.fromEntries(settings) };
}

export const pipelineName = (text: string): string =>
  /^\w[\w.-]{0,99}$/.test(text) ? text : wrong("Use up to 100 letters, digits, dots, dashes and underscores.");

export const oneOf =
  <Choice extends string>(choices: readonly Choice[]) =>
  (text: string): Choice =>
    choices.find((choice) => choice === plain(text)) ?? wrong(`Use one of: ${choices.join(", ")}.`);

export const durationUnit = oneOf(["s", "min", "ms"]);
export const dateOrder = oneOf(["dmy", "mdy"]);

export const minutes = (text: string): number =>
  /^0+([.,]0+)?$/.test(text.trim()) ? 0 : decimal(text.trim()) || wrong("Use a number of minutes, such as 15 or 0.");

/** Each window adds its own rows to every output. */
export const MOST_WINDOWS = 8;

/** The names of the windows so far. An environment variable can give several, with commas between them. */
export function windows(text: string, earlier: readonly string[] = []): string[] {
  const given = items(text);
  const all = windowsOf({ windows: [...earlier, ...(given.length > 0 ? given : [text]).map(window)] });
  return all.length <= MOST_WINDOWS ? all.map(({ name }) => name) : wrong(`Use at most ${MOST_WINDOWS} windows.`);
}

/** It also takes a window's name, such as `60m-5m`. */
function window(text: string): string {
  const parts = text.split(/[/-]/).map((part) => {
    const [, count, hours] = /^(\d+) ?(?:m|mins?|minutes?|(h|hours?))$/.exec(plain(part)) ?? [];
    return Number(count) * (hours ? 60 : 1);
  });
  const [size = 0, step = size] = parts;
  if (parts.length > 2 || !(size > 0 && step > 0))
    wrong("Use a size in whole minutes or hours, such as 15m or 1h, or a size and a step, such as 60m/5m.");
  if (size > 24 * 60) wrong("A window lasts at most 24 hours, as in 24h/1h.");
  const fits = (each: number) => size % each === 0 && 60 % each === 0 && size / each <= 60;
  if (fits(step)) return windowName(size, step);
  const steps = Array.from({ length: 60 }, (_, i) => i + 1).filter(fits);
  const nearest = steps.sort((a, b) => Math.abs(a - step) - Math.abs(b - step))[0];
  const example = nearest ? `${size}m/${nearest}m` : "60m/5m";
  return wrong(
    `The step, which is the size unless you give one, must divide both the size and an hour, and a window has at most 60 steps. Use ${example}, for example.`,
  );
}

/** A repeated option adds to the list. */
export function noticeKinds(text: string, earlier: readonly NoticeKind[] = []): NoticeKind[] {
  const named = items(text);
  return [...earlier, ...(named.length > 0 ? named : [text]).map(oneOf(NOTICE_KINDS))];
}
