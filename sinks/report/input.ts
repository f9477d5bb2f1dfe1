import type { FleetRounds } from "../../dispatch/routes/rounds.ts";
import type { Language } from "../../domain/language.ts";
import type { DistrictOutline, TripFlow } from "../../domain/map.ts";
import type { Ledger, PlannedMove, Table } from "../../domain/results.ts";
import type { ServiceLevels } from "../../domain/service.ts";
import type { Stations } from "../../domain/station.ts";
import type { System } from "../../domain/system.ts";
import type { Warning } from "../../domain/warning.ts";

/**
 * `covered` and `partial` dates are the `days` that means are divided by. An `early` one has trips, but none from 03:00
 * on. On one of `arrivals` no trip starts, but a long one ends.
 */
export type DateKind = "covered" | "partial" | "early" | "missing" | "filtered" | "arrivals";

export interface ReportDate {
  readonly date: string;
  readonly kind: DateKind;
  readonly trips: number;
  /** The local hours of its first and last start. */
  readonly hours: readonly [first: number, last: number] | null;
}

export interface ReportInput {
  readonly language: Language;
  /** By file name without its ending, such as `days`. Numbers are unrounded, and an empty cell is null. */
  readonly tables: Readonly<Record<string, Table>>;
  /** Those of `--analysis`, in the same form. */
  readonly ownTables?: Readonly<Record<string, Table>>;
  readonly ledger: Ledger;
  readonly warnings: readonly Warning[];
  /** In order. A date that the results say nothing of is absent. */
  readonly dates: readonly ReportDate[];
  /** Already in the language's words, such as `user type: annual pass`. */
  readonly filters: readonly string[];
  /** May be empty, or lack places or some ids. */
  readonly stations: Stations;
  readonly outlines: readonly DistrictOutline[];
  /** The strongest, in order. */
  readonly flows: readonly TripFlow[];
  readonly system: System;
  /** False while a replay is still rolling, or when it was cut short. */
  readonly complete: boolean;
  readonly simulated: boolean;
  /** Whether the data comes from a live source, and so has no end. */
  readonly live?: boolean;
  readonly stockReadings: number;
  /** Only with stock readings. */
  readonly service?: ServiceLevels | undefined;
  /** Null unless a plan was asked for. */
  readonly plan: readonly PlannedMove[] | null;
  /** Only when the plan has a fleet. */
  readonly rounds?: FleetRounds | undefined;
}

/** What `plan` adds to the report. */
export type ReportPlan = Pick<ReportInput, "plan" | "rounds">;
