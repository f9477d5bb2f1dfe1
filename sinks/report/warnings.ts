/**
 * A warning is kept as English text: in `summary.json`, and in topics that another version may have written. So the
 * report recognises its sentences and says them again in its own language. What it does not recognise stays as it is,
 * since a warning must never be lost. `test/report/warnings.test.ts` runs the code that writes each of them.
 */

import type { Language } from "../../domain/language.ts";
import type { Warning } from "../../domain/warning.ts";
import { UNCORRECTED } from "../../domain/warning.ts";
import { formatsIn } from "../../messages/formats.ts";
import { summaryMessages } from "../../messages/report-summary/index.ts";

type Retelling = readonly [english: RegExp, say: (...found: string[]) => string];

const countOf = (digits: string) => ({ count: Number(digits.replaceAll(",", "")) });

function retellings(language: Language): Retelling[] {
  const t = summaryMessages(language);
  const { period } = formatsIn(language);
  const datesOf = (text: string) => {
    const runs = text.matchAll(/(\d{4}-\d\d-\d\d)(?: to (\d{4}-\d\d-\d\d))?/g);
    const list = Array.from(runs, ([, first = "", last = first]) => period(first, last)).join(", ");
    return text.endsWith("later ones") ? t("andLater", { list }) : list;
  };
  return [
    [/^([\d,]+) rows? could not be read, .*? for why\./, (count) => t("warning.rejected", countOf(count))],
    [
      /^The input lacks the (trips|stock readings) of ([\d,]+) days? .*?: (.+?)\. .*? a file is missing\./,
      (what, count, dates) =>
        t(what === "trips" ? "warning.lacksTrips" : "warning.lacksStock", { ...countOf(count), dates: datesOf(dates) }),
    ],
    [
      /^--district left out ([\d,]+) trips? whose district is unknown\./,
      (count) => t("warning.noDistrict", countOf(count)),
    ],
    [
      /^The catalogue gives no district for ([\d,]+) stations? \(id (.+?)( and others|)\); .*? --stations\./,
      (count, ids, more) => t("warning.unlisted", { ...countOf(count), ids, more: more !== "" }),
    ],
    [/^The input names no origin station for ([\d,]+) trips?\./, (count) => t("warning.noOrigin", countOf(count))],
    [
      /^(.+?) is cut off(?: at line (\d+))?, and the rest of it is missing\. Get a whole copy\./,
      (file, line = "none") => t("warning.cut", { file, line }),
    ],
    [/^If it is whole, add a line break at its end\./, () => t("warning.addLineBreak")],
    [
      /^(.+?) is missing from the results, because it (.+)\. Put a readable copy in its place, .*"\.$/,
      (file, why) =>
        t("warning.unread", {
          file,
          why,
          cause: /^is (?:a kind of |a )?(archive|spreadsheet|empty)/.exec(why)?.[1] ?? "other",
        }),
    ],
    [/^Skipped (.+), which is empty\.$/, (file) => t("warning.empty", { file })],
    [/^Skipped (.+), which holds neither a trip nor a stock reading\.$/, (file) => t("warning.noData", { file })],
    [/^Skipped (.+), which cannot be opened\.$/, (file) => t("warning.unopened", { file })],
    [/^Skipped (.+?), which (.+)\.$/, (file, why) => t("warning.skipped", { file, why })],
    [
      /^(.+?) and (.+) both hold the trips of (.+?), so these count twice\. .*? --skip "(.+)"\.$/,
      (first, second, dates, skip) => t("warning.overlap", { first, second, dates: datesOf(dates), skip }),
    ],
    [
      /^(.+) overlaps a period already replayed from (.+): (\d{4}-.+?)\./,
      (later, earlier, dates) => t("warning.replayed", { later, earlier, dates: datesOf(dates) }),
    ],
    [/^A trip that is in both counts twice\./, () => t("warning.mayCountTwice")],
    [/^Both hold the same trips, so these count twice\./, () => t("warning.countTwice")],
    [/^A replay cannot be taken back: .*? leave one of them out\./, () => t("warning.noWayBack")],
    [
      /^This list leaves out ([\d,]+) more warnings? with the code (\w+)\./,
      (count, code) => t("warning.more", { ...countOf(count), code }),
    ],
  ];
}

export function warningIn(language: Language, message: string): string {
  for (const kind of [...UNCORRECTED, "pipeline", "history"] as const) {
    const [english = "", told] = (["en", language] as const).map((own) => summaryMessages(own)(`uncorrected.${kind}`));
    if (message.startsWith(english))
      return `${told} ${warningIn(language, message.slice(english.length).trim())}`.trim();
  }
  for (const [english, say] of retellings(language)) {
    const [whole, ...found] = english.exec(message) ?? [];
    if (whole) return `${say(...found)} ${warningIn(language, message.slice(whole.length).trim())}`.trim();
  }
  return message;
}

/** A file that makes the results incomplete is also listed as skipped, for scripts. A reader needs it only once. */
export const withoutRepeats = (warnings: readonly Warning[]): Warning[] =>
  warnings.filter(({ message }) => {
    const [, file] = /^Skipped (.+?), which /.exec(message) ?? [];
    return !file || !warnings.some((other) => other.message.startsWith(`${file} is missing from the results`));
  });
