import { dateText } from "../../domain/calendar.ts";
import { idRanges } from "../../domain/filters.ts";
import type { Language } from "../../domain/language.ts";
import type { Settings } from "../../domain/settings.ts";
import { formatsIn } from "../../messages/formats.ts";
import { summaryMessages } from "../../messages/report-summary/index.ts";
import { userTypeNameIn } from "./user-types.ts";
import { wordingIn } from "./wording.ts";

/** One phrase for each filter that is set. Those of `describeFilters` go into files and logs, and stay in English. */
export function filterPhrases({ filters, system }: Pick<Settings, "filters" | "system">, language: Language): string[] {
  const t = summaryMessages(language);
  const { ageName } = wordingIn(language);
  const dateOf = (day: number) => ({ date: formatsIn(language).date(dateText(day)) });
  const typeName = (code: number) => userTypeNameIn(language, code, system);
  const phrase = <Value>(value: Value | null, say: (value: Value) => string) => (value === null ? [] : [say(value)]);
  return [
    ...phrase(filters.userTypes, (codes) => t("filter.userTypes", { names: codes.map(typeName).join(", ") })),
    ...phrase(filters.ageRanges, (codes) => t("filter.ages", { names: codes.map(ageName).join(", ") })),
    ...phrase(filters.origins, (ids) =>
      t(ids.length > 0 ? "filter.origins" : "filter.noOrigin", { ids: idRanges(ids) }),
    ),
    ...phrase(filters.season, (season) => t("filter.season", { season })),
    ...phrase(filters.firstDay, (day) => t("filter.from", dateOf(day))),
    ...phrase(filters.lastDay, (day) => t("filter.to", dateOf(day))),
    ...phrase(filters.maxStation, (id) => t("filter.maxStation", { id: String(id) })),
    ...phrase(filters.minDurationS, (seconds) => t("filter.shortest", { seconds })),
    ...phrase(filters.maxDurationS, (seconds) => t("filter.longest", { seconds })),
  ];
}
