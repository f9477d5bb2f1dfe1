/**
 * The filters in the reader's language. Those of `describeFilters` go into files and logs, and stay in English. The
 * report's script must not import this file, or BiciMAD's credit would be in the reports of other cities.
 */

import { printable } from "../../common/safe-text.ts";
import { dateText } from "../../domain/calendar.ts";
import { type Filters, idRanges, type Naming, stockFilters, tripOnlyFilters } from "../../domain/filters.ts";
import type { Language } from "../../domain/language.ts";
import type { StationId } from "../../domain/station.ts";
import { BICIMAD, isBicimad, type System } from "../../domain/system.ts";
import { formatsIn } from "../formats.ts";
import { reportMessages } from "../index.ts";
import { translators } from "../translator.ts";
import { en } from "./en.ts";
import { es } from "./es.ts";

const filterMessages = translators({ en, es });

interface Filtered {
  readonly filters: Filters;
  readonly system?: System | null;
}

export const userTypeNameIn = (language: Language, code: number, system: System = BICIMAD): string =>
  reportMessages(language)(isBicimad(system) ? "bicimadUserType" : "othersUserType", { code: String(code) });

const idsIn = (language: Language, ids: readonly StationId[]) => ({
  ids: ids.length > 0 ? printable(idRanges(ids)) : filterMessages(language)("none"),
});

function namesIn(language: Language, { districts, ids }: Naming) {
  const names = printable(districts.join(", "));
  return { names: ids.length > 0 ? filterMessages(language)("withIds", { names, ...idsIn(language, ids) }) : names };
}

/** One phrase for each filter that is set. */
export function filterPhrases({ filters, system }: Filtered, language: Language): string[] {
  const t = filterMessages(language);
  const { areaNames, originNames } = filters;
  const ageName = (code: number) => reportMessages(language)("ageName", { code: String(code) });
  const dateOf = (day: number) => ({ date: formatsIn(language).date(dateText(day)) });
  const typeName = (code: number) => userTypeNameIn(language, code, system ?? undefined);
  const phrase = <Value>(value: Value | null, say: (value: Value) => string) => (value === null ? [] : [say(value)]);
  return [
    ...phrase(filters.area, (ids) =>
      areaNames ? t("district", namesIn(language, areaNames)) : t("area", idsIn(language, ids)),
    ),
    ...phrase(filters.userTypes, (codes) => t("userTypes", { names: codes.map(typeName).join(", ") })),
    ...phrase(filters.ageRanges, (codes) => t("ages", { names: codes.map(ageName).join(", ") })),
    ...phrase(filters.origins, (ids) =>
      originNames ? t("originDistrict", namesIn(language, originNames)) : t("origins", idsIn(language, ids)),
    ),
    ...phrase(filters.season, (season) => t("season", { season })),
    ...phrase(filters.firstDay, (day) => t("from", dateOf(day))),
    ...phrase(filters.lastDay, (day) => t("to", dateOf(day))),
    ...phrase(filters.maxStation, (id) => t("maxStation", { id: String(id) })),
    ...phrase(filters.minDurationS, (seconds) => t("shortest", { seconds })),
    ...phrase(filters.maxDurationS, (seconds) => t("longest", { seconds })),
  ];
}

/** What the top of a page says of its filters. It never claims a filter for data that the filter leaves whole. */
export function filterNotices(
  { filters, system = null }: Filtered,
  shows: { readonly trips: boolean; readonly stock: boolean },
  language: Language,
): [label: string, text: string][] {
  const t = filterMessages(language);
  const notice = (label: string, some: Filters, more = ""): [string, string][] => {
    const phrases = filterPhrases({ filters: some, system }, language);
    return phrases.length > 0 ? [[label, `${phrases.join("; ")}.${more}`]] : [];
  };
  if (!shows.stock) return notice(t("filteredBy"), filters);
  return [
    ...notice(t("filteredBy"), stockFilters(filters)),
    ...(shows.trips ? notice(t("tripsFilteredBy"), tripOnlyFilters(filters), ` ${t("stockIsWhole")}`) : []),
  ];
}

/** With `--origin`, a deficit lacks the arrivals from elsewhere. This phrase then heads it, and is otherwise null. */
export function amongOrigins({ origins, originNames }: Filters, language: Language): string | null {
  const t = filterMessages(language);
  if (originNames) return t("amongDistricts", namesIn(language, originNames));
  return origins && t("amongIds", idsIn(language, origins));
}
