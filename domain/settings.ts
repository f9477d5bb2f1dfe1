import type { Filters } from "./filters.ts";

/** What decides a pipeline's results. Fixed for its whole life, or its panes would not add up. */
export interface Settings {
  readonly timeZone: string;
  readonly filters: Filters;
  /** The tables that it counts. A pipeline made before a table was added goes on without that one. */
  readonly analyses: readonly string[];
  /** Only with `--district`. It changes no result, but lets the processors count the trips of unknown district. */
  readonly district?: {
    /** The stations whose district the catalogue gives, ascending. */
    readonly known: readonly number[];
    /** `--origin` alone. */
    readonly origins: readonly number[] | null;
  } | null;
}
