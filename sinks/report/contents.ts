import { isBicimad } from "../../domain/system.ts";
import type { ReportInput } from "./input.ts";
import { rowsOf } from "./rows.ts";

/** What the data can fill. The rest is left out of the page. */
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

const NAMES = { ages: "ages", userTypes: "user types", users: "user codes", zones: "zones" } as const;

/** The one sentence about what is left out, or null. */
export function leftOut(contents: Contents): string | null {
  const lacking = Object.entries(NAMES).flatMap(([key, name]) => (contents[key as keyof Contents] ? [] : name));
  const list = lacking.join(", ").replace(/, (?=[^,]*$)/, " or ");
  return list ? `These trips have no ${list}, so the parts about those are left out.` : null;
}
