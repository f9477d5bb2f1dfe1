/** A *role* is what a column means to us, such as `station` or `time`. A *layout* gives each role's column names. */
import type { Place } from "../../../domain/station.ts";
import type { Header, Table } from "../text/csv-row.ts";
import { type Fields, keyOf } from "../text/fields.ts";
import type { Order, Unit } from "../values/interpretation.ts";
import type { Notation } from "../values/notation.ts";
import type { Occurrences } from "../values/occurrences.ts";
import { scalar } from "../values/scalar.ts";

/** The roles of each kind of table. A new kind adds its roles here, and its reader to `rows/`. */
const ROLES = {
  trips: {
    needed: ["start", "end", "origin", "destination"],
    optional: [
      "duration",
      "id",
      "user",
      "user_type",
      "age_range",
      "birth_year",
      "origin_name",
      "origin_latitude",
      "origin_longitude",
      "destination_name",
      "destination_latitude",
      "destination_longitude",
    ],
  },
  stock: {
    needed: ["station", "time", "bikes"],
    optional: ["free_docks", "active", "renting", "returning", "unavailable", "state", "ebikes", "disabled_bikes"],
  },
} as const;

type Kind = keyof typeof ROLES;
/**
 * Only EMT's trips have these roles. The bike and the start together identify a trip, so that duplicates are found. A
 * point is a latitude and a longitude in one cell.
 */
type EmtRole = "bike" | "origin_point" | "destination_point";
export type Role = (typeof ROLES)[Kind]["needed" | "optional"][number] | EmtRole;

/** An open trip has none of these. */
export const ENDING_ROLES = ["end", "duration", "destination"] as const;

export const rolesOf = (kind: Kind): Role[] => [...ROLES[kind].needed, ...ROLES[kind].optional];

/** Turns a cell into a value, or throws a `Fault` that has the column's name. The cell is undefined if it is absent. */
export type Parse<Value> = (cell: unknown, name: string, notation: Notation) => Value;

/** The cells of a trip that a layout may read in a way of its own. */
export interface TripParsers {
  readonly time: Parse<Occurrences>;
  readonly duration: Parse<number | null>;
  readonly station: Parse<number | null>;
  readonly userType: Parse<number>;
}

export interface KnownSystem {
  readonly name: string;
  /** The centre of the city. It distinguishes the systems that share a layout. */
  readonly centre: Place;
  /** Set only if the publisher asks to be credited in specific words. */
  readonly credit?: string | undefined;
}

export interface Layout {
  readonly holds: Kind;
  /** Whose station ids the table uses: those of EMT's trip files, those of a GBFS feed, or unknown. */
  readonly ids: "emt" | "feed" | "unknown";
  /** The names that each role may have. The first that a file has is used. `a+b` joins a date and a time. */
  readonly columns: Readonly<Partial<Record<Role, readonly string[]>>>;
  /**
   * The file must have one of these sets of columns, each joined by `+`. Without this check, a column called `Number`
   * in an unrelated file would be read as a trip's id, and the file's trips would be credited to the wrong city.
   */
  readonly signs?: readonly string[];
  /** The systems that publish files in this layout. */
  readonly systems?: readonly KnownSystem[];
  /** How to read `01/02/2023` when no date in the file shows the order. */
  readonly dates?: Order;
  /** The unit of durations, if it is certain. Otherwise the starts and ends show it. */
  readonly durations?: Unit;
  /** Turns a cell into a station id. By default `041` and `41.0` are 41, and other text stays as it is. */
  readonly stationId?: (cell: string) => string;
  readonly parsers?: Partial<TripParsers>;
}

/** What `--columns` says: the name of each role's column. */
export type NamedColumns = Readonly<Record<string, string>>;

type Has = (key: string) => boolean;
export const hasIn =
  (fields: Fields): Has =>
  (key) =>
    fields.get(key) !== undefined;

interface Choice {
  readonly name: string;
  readonly keys: readonly string[];
}

/** Finds a layout's roles in records. It looks at each record anew, since joined files need not share their columns. */
export class Columns {
  readonly #choices: ReadonlyMap<string, readonly Choice[]>;
  readonly #named: NamedColumns;
  /** Whether these are EMT's trips, whose users' codes are anonymous, and whose bikes identify trips. */
  readonly areEmtTrips: boolean;

  constructor(
    readonly layout: Layout,
    named: NamedColumns = {},
  ) {
    this.areEmtTrips = layout.ids === "emt" && layout.holds === "trips";
    const roles: string[] = rolesOf(layout.holds);
    this.#named = Object.fromEntries(Object.entries(named).filter(([role]) => roles.includes(role)));
    const choiceOf = (name: string) => ({ name, keys: name.split("+").map(keyOf) });
    this.#choices = new Map<string, readonly Choice[]>([
      ...Object.entries(layout.columns).map(([role, names]) => [role, names.map(choiceOf)] as const),
      ...Object.entries(this.#named).map(([role, name]) => [role, [choiceOf(name)]] as const),
    ]);
  }

  /** The keys of all the columns that the layout may read. */
  get keys(): string[] {
    return [...this.#choices.values()].flat().flatMap(({ keys }) => keys);
  }

  /** Every name that these roles may have. */
  namesOf(...roles: Role[]): string[] {
    return roles.flatMap((role) => this.#choices.get(role) ?? []).map(({ name }) => name);
  }

  isSigned(has: Has): boolean {
    return this.layout.signs?.some((sign) => sign.split("+").map(keyOf).every(has)) ?? true;
  }

  /** The roles for which the record has a column. */
  found(has: Has): string[] {
    return [...this.#choices]
      .filter(([, choices]) => choices.some(({ keys }) => keys.every(has)))
      .map(([role]) => role);
  }

  /** Lists what is missing: the needed roles that have no column, and the absent columns that the user named. */
  lacks(has: Has): string[] {
    const found = this.found(has);
    // The end is not needed if there is a duration. All of EMT's files have a duration, so that is what one lacks.
    const span = found.includes("duration") || (this.areEmtTrips && !found.includes("end")) ? "duration" : "end";
    const needed = ROLES[this.layout.holds].needed.map((role) => (role === "end" ? span : role));
    const wanted = new Set([...needed, ...Object.keys(this.#named)]);
    return [...wanted].filter((role) => !found.includes(role)).map((role) => this.#named[role] ?? this.#wordFor(role));
  }

  /** Whether a record lacks only what an open trip lacks. JSON may leave those fields out. */
  fitsOpenTrip(has: Has): boolean {
    const found = this.found(has);
    const isEnding = (role: string) => ENDING_ROLES.some((ending) => ending === role);
    const named = Object.keys(this.#named).filter((role) => !isEnding(role) && !role.startsWith("destination"));
    const wanted = ["start", "origin", ...(this.areEmtTrips ? [] : ["id"]), ...named];
    return this.isSigned(has) && !found.some(isEnding) && wanted.every((role) => found.includes(role));
  }

  /** A role's value, which is undefined if it has no column, and the column's name for use in a rejection. */
  cell(role: Role, fields: Fields): [value: unknown, name: string] {
    for (const { name, keys } of this.#choices.get(role) ?? []) {
      const value = keys.length === 1 ? fields.get(keys[0] ?? "") : joined(keys, fields, name);
      if (value !== undefined) return [value, this.areEmtTrips ? this.#wordFor(role) : name];
    }
    return [undefined, this.#wordFor(role)];
  }

  /** What messages call a role. EMT's go by their published names. */
  #wordFor(role: string): string {
    return (this.areEmtTrips && this.#choices.get(role)?.[0]?.name) || role;
  }

  /** Where each role's cell is under this header. Null if a role is made of several cells. */
  positionsIn(header: Header): ReadonlyMap<string, number | undefined> | null {
    const positions = new Map<string, number | undefined>();
    for (const [role, choices] of this.#choices) {
      const [key, another] = choices.find(({ keys }) => keys.every(hasIn(header.fieldsOf([]))))?.keys ?? [];
      if (another !== undefined) return null;
      if (key !== undefined) positions.set(role, header.columnOf(key));
    }
    return positions;
  }
}

function joined(keys: readonly string[], fields: Fields, name: string): string | undefined {
  const values = keys.map((key) => fields.get(key));
  if (values.includes(undefined)) return undefined;
  return values
    .map((value) => scalar(value, name) ?? "")
    .join(" ")
    .trim();
}

/** A table's layout, and the roles that its first record has. */
export interface Fit {
  readonly columns: Columns;
  readonly found: readonly string[];
}

/** The layout that fits best. It may lack up to two columns, so that the user can be told which are missing. */
export function nearestOf(candidates: readonly Columns[], has: Has): Columns | undefined {
  return candidates
    .filter((columns) => columns.isSigned(has) && columns.found(has).length >= 2 && columns.lacks(has).length <= 2)
    .toSorted((a, b) => a.lacks(has).length - b.lacks(has).length || b.found(has).length - a.found(has).length)[0];
}

export const NAME_COLUMNS = "If it has a row for each trip or reading, name its columns with --columns";

/** A `Table` that recognises the header of any of these layouts. */
export function tableOf(candidates: readonly Columns[]): Table {
  const names = candidates.flatMap((columns) => columns.namesOf("bikes", "free_docks", "origin", "destination"));
  return {
    hint: new RegExp([...new Set(names.map(longestWordOf))].join("|"), "i"),
    lacks: (has) => nearestOf(candidates, has)?.lacks(has) ?? null,
    remedy: NAME_COLUMNS,
  };
}

/** A header is searched before it is decoded, so only its ASCII letters and digits are certain. */
const longestWordOf = (name: string): string =>
  name.split(/[^a-z\d]+/i).reduce((longest, word) => (word.length > longest.length ? word : longest));
