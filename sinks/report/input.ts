import type { Filters } from "../../domain/filters.ts";
import type { Language } from "../../domain/language.ts";
import type { Ledger, PlannedMove, Table } from "../../domain/results.ts";
import type { ServiceLevels } from "../../domain/service.ts";
import type { DistrictOutline, Stations, TripFlow } from "../../domain/station.ts";
import type { System } from "../../domain/system.ts";
import type { Warning } from "../../domain/warning.ts";
import type { FleetRounds } from "../../vans/plan/routes/rounds.ts";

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
