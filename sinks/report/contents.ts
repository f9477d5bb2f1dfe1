import type { Language } from "../../domain/language.ts";
import { isBicimad } from "../../domain/system.ts";
import { summaryMessages } from "../../messages/report-summary/index.ts";
import type { ReportInput } from "./input.ts";
import { rowsOf } from "./rows.ts";

/** Which optional parts of the report have data. The others are left out of the page. */
export interface Contents {
  readonly ages: boolean;
  readonly userTypes: boolean;
  readonly users: boolean;
  readonly zones: boolean;
}

export const contentsOf = ({ tables, system }: ReportInput): Contents => ({
  ages: rowsOf(tables, "ages").some((row) => row.age_range !== 0),
  userTypes: rowsOf(tables, "user-types").some((row) => row.user_type !== 0),
  users: rowsOf(tables, "days").some((row) => row.unique_users !== null),
  zones: isBicimad(system),
});

/** The sentence that lists the parts that are left out, or null if there are none. */
export function leftOut(contents: Contents, language: Language): string | null {
  const t = summaryMessages(language);
  const parts = ["ages", "userTypes", "users", "zones"] as const;
  const lacking = parts.flatMap((part) => (contents[part] ? [] : t(`about.${part}`)));
  const last = lacking.pop();
  if (!last) return null;
  // `Intl.ListFormat` has "o" but not the "ni" that Spanish needs after a negative.
  const list = lacking.length > 0 ? t("about.lastOfList", { others: lacking.join(", "), last }) : last;
  return t("about.leftOut", { list });
}
