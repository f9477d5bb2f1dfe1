import { printable } from "../../common/safe-text.ts";
import type { Filters } from "../../domain/filters.ts";
import type { Language } from "../../domain/language.ts";
import type { Ledger, PlannedMove, Table } from "../../domain/results.ts";
import type { ServiceLevels } from "../../domain/service.ts";
import type { DistrictOutline, Place, Stations, TripFlow } from "../../domain/station.ts";
import { isBicimad, type System } from "../../domain/system.ts";
import type { Warning } from "../../domain/warning.ts";
import { amongOrigins, userTypeNameIn } from "../../messages/filters/index.ts";
import { summaryMessages } from "../../messages/index.ts";
import type { FleetRounds } from "../../vans/plan/routes/rounds.ts";
import { type PackedRoutes, packRoutes } from "./routes.ts";
import { type DayTotals, dayTotals, type ReportTables, ROUTES, rowsOf, SHOWN } from "./rows.ts";
import { isObserved } from "./service.ts";

/**
 * The `covered` and `partial` dates are the `days` that means are divided by. An `early` date has trips, but none from
 * 03:00 on. On an `arrivals` date no trip starts, but a long trip ends.
 */
export type DateKind = "covered" | "partial" | "early" | "missing" | "filtered" | "arrivals";

export interface ReportDate {
  readonly date: string;
  readonly kind: DateKind;
  readonly trips: number;
  /** Whether the input has a user code on it. */
  readonly hasCodes: boolean;
  /** The local hours of its first and last start. */
  readonly hours: readonly [first: number, last: number] | null;
}

export interface ReportInput {
  readonly language: Language;
  /** By file name without its ending, such as `days`. Numbers are unrounded, and an empty cell is null. */
  readonly tables: Readonly<Record<string, Table>>;
  /** The tables of `--analysis`, in the same form. */
  readonly ownTables?: Readonly<Record<string, Table>>;
  readonly ledger: Ledger;
  readonly implausibleDurations: number;
  /** In the page's language. */
  readonly warnings: readonly Warning[];
  /** Sorted by date. A date about which the results say nothing is absent. */
  readonly dates: readonly ReportDate[];
  readonly filters: Filters;
  /** This may be empty, and may lack some stations or their coordinates. */
  readonly stations: Stations;
  readonly outlines: readonly DistrictOutline[];
  /** The strongest flows, in order. */
  readonly flows: readonly TripFlow[];
  readonly system: System;
  /** False while a replay is still running, or when it was stopped early. */
  readonly complete: boolean;
  readonly simulated: boolean;
  /** Whether the data comes from a live source, and so has no end. */
  readonly live?: boolean;
  readonly stockReadings: number;
  /** Present only when there are stock readings. */
  readonly service?: ServiceLevels | undefined;
  /** Null unless a plan was asked for. */
  readonly plan: readonly PlannedMove[] | null;
  /** Present only when the plan has a fleet. */
  readonly rounds?: FleetRounds | undefined;
}

/** What `plan` adds to the report. */
export type ReportPlan = Pick<ReportInput, "plan" | "rounds">;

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
