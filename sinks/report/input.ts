import type { Ledger, PlannedMove, Table } from "../../domain/results.ts";
import type { Stations } from "../../domain/station.ts";

export interface ReportInput {
  /** By file name without its ending, such as `days`. Numbers are unrounded, and an empty cell is null. */
  readonly tables: Readonly<Record<string, Table>>;
  readonly ledger: Ledger;
  /** Already in words, such as `user type: annual pass`. */
  readonly filters: readonly string[];
  /** May be empty, or lack places or some ids. */
  readonly stations: Stations;
  readonly timeZone: string;
  /** False while a replay is still rolling, or when it was cut short. */
  readonly complete: boolean;
  readonly simulated: boolean;
  readonly stockReadings: number;
  /** Null unless a plan was asked for. */
  readonly plan: readonly PlannedMove[] | null;
}
