/** Suggests a `--columns` option for a table that fits no layout. */
import { printable } from "../../common/safe-text.ts";
import type { Content } from "./containers/content.ts";
import { type Cells, cellSplitter } from "./text/csv-cells.ts";
import { decode } from "./text/encoding.ts";
import { headTextOf } from "./text/format.ts";
import { isMissing } from "./values/scalar.ts";

const MOST_SHOWN = 40;
/** A date, a time of day, or a count since 1900 or 1970. Every trip and reading has one. */
const WRITTEN_TIME = /\d:\d\d|\d[-/.]\d\d?[-/.]\d|^\s*(?:[3-7]\d{4}[.,]|\d{10})/;
const looksLikeName = (cell: string) => cell.length <= 60 && !/^\d|\d{3}|\d:\d|@/.test(cell);

const FIRST = /start|beg[aiu]n|from|depart|orig|out|unlock|inicio|salida|desde/i;
const LAST = /end|stop|(?:\b|_)to(?:\b|_)|return|arriv|dest|fin|llegada|hasta/i;
const TIME = /time|date|_at$|fecha|hora|when/i;
const STATION = /station|dock|kiosk|estaci|orig|dest|^from$|^to$/i;

/**
 * The names in a CSV header, or the keys of the first JSON object. A file with no header begins with a row, which may
 * name a rider. So the first line is taken for a header only if it has a word above the next line's time.
 */
export async function columnsOf(content: Content): Promise<string[]> {
  const head = decode(await headTextOf(content));
  if (/^[\s[]*\{/.test(head)) {
    return Array.from(
      head
        .split("}", 1)
        .join()
        .matchAll(/[{,]\s*"([^"]*)"\s*:/g),
      ([, key = ""]) => key,
    );
  }
  const [first = "", second = ""] = head.split(/[\r\n]+/, 2);
  const splits = [",", ";", "\t", "|"].map(cellSplitter).map((split) => [split(first), split(second)].map(listOf));
  const [names = [], cells = []] = splits.sort(([a = []], [b = []]) => b.length - a.length)[0] ?? [];
  const aboveTimes = names.filter((_, column) => WRITTEN_TIME.test(cells[column] ?? ""));
  const areWords = aboveTimes.length > 0 && aboveTimes.every((name) => !isMissing(name.trim()));
  return areWords ? names : [];
}

const listOf = (cells: Cells): string[] => (typeof cells === "string" ? [] : cells);

/**
 * Lists the columns and suggests an option. The text is worded to follow a sentence that has no full stop yet. It is
 * empty if the cells do not look like column names.
 */
export function adviceOn(cells: readonly string[]): string {
  const names = cells.map((cell) => cell.trim()).filter((cell) => cell !== "");
  if (names.length < 3 || !names.every(looksLikeName)) return "";
  const times = names.filter((name) => TIME.test(name) || !STATION.test(name));
  const stations = names.filter((name) => !times.includes(name));
  const guess = (among: string[], end: RegExp, best: RegExp) => {
    const fitting = among.filter((name) => end.test(name));
    return fitting.find((name) => best.test(name)) ?? fitting[0] ?? "COLUMN";
  };
  const id = /id$|number|code/i;
  const line = `start=${guess(times, FIRST, TIME)},end=${guess(times, LAST, TIME)},origin=${guess(stations, FIRST, id)},destination=${guess(stations, LAST, id)}`;
  const shown = names.slice(0, MOST_SHOWN).join(", ") + (names.length > MOST_SHOWN ? ", …" : "");
  return printable(`. Its columns are ${shown}. For trips, try --columns '${line.replaceAll("'", "")}'`);
}
