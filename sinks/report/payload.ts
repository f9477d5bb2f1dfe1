import { printable } from "../../common/safe-text.ts";
import type { Language } from "../../domain/language.ts";
import type { PlannedMove } from "../../domain/results.ts";
import type { ServiceLevels } from "../../domain/service.ts";
import type { DistrictOutline, Place, TripFlow } from "../../domain/station.ts";
import { isBicimad } from "../../domain/system.ts";
import { amongOrigins, userTypeNameIn } from "../../messages/filters/index.ts";
import { summaryMessages } from "../../messages/index.ts";
import type { ReportInput } from "./input.ts";
import { type PackedRoutes, packRoutes } from "./routes.ts";
import { type DayTotals, dayTotals, type ReportTables, ROUTES, rowsOf, SHOWN } from "./rows.ts";
import { isObserved } from "./service.ts";

/** What the page's script is given, as JSON. */
export interface Payload {
  readonly tables: ReportTables;
  /** The system's name for each code. */
  readonly userTypes: Readonly<Record<number, string>>;
  readonly days: DayTotals;
  /** With `--origin`, the phrase that heads every deficit. */
  readonly among: string | null;
  readonly contents: Contents;
  readonly routes: PackedRoutes;
  readonly stations: readonly { id: string; name: string | null; place: Place | null; district: string | null }[];
  readonly outlines: readonly DistrictOutline[];
  readonly flows: readonly TripFlow[];
  readonly plan: readonly PlannedMove[] | null;
  /** Whether the page has the vans' sheets, which need no script. */
  readonly hasSheets: boolean;
  /** Null unless the readings cover some length of time. */
  readonly service: ServiceLevels | null;
  readonly timeZone: string;
}

export function payloadOf(input: ReportInput): Payload {
  const { tables, stations, plan, rounds, service } = input;
  const table = (name: string) => tables[name] ?? { columns: [], rows: [] };
  return {
    tables: Object.fromEntries(SHOWN.map((name) => [name, table(name)])),
    userTypes: Object.fromEntries(
      rowsOf(tables, "user-types").map(({ user_type }) => [
        user_type,
        userTypeNameIn(input.language, user_type, input.system),
      ]),
    ),
    days: dayTotals(input.dates),
    among: amongOrigins(input.filters, input.language),
    contents: contentsOf(input),
    routes: packRoutes(table(ROUTES)),
    stations: Array.from(stations.values(), ({ id, name, place, district }) => ({
      id,
      name: name && printable(name),
      place,
      district,
    })),
    outlines: input.outlines,
    flows: input.flows,
    plan,
    hasSheets: rounds !== undefined,
    service: service && isObserved(service) ? service : null,
    timeZone: input.system.timeZone,
  };
}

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
