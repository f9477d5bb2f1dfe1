import { pino } from "pino";
import type { TableDefinition } from "../../analyses/own/types.ts";
import { Calendar, parseDate } from "../../domain/calendar.ts";
import { BicistreamError, usage } from "../../domain/errors.ts";
import type { Ledger } from "../../domain/results.ts";
import { isOfTrip, type Row } from "../../domain/row.ts";
import { tableSystem } from "../../domain/system.ts";
import { checkCounting, countingFor, settingsOf } from "../../pipeline/options/counting.ts";
import { ownTablesIn, type Vocabulary } from "../../pipeline/options/own-tables.ts";
import { levelsOf } from "../../pipeline/options/shared.ts";
import { processorFor } from "../../pipeline/transports/embedded.ts";
import { NO_CATALOGUE } from "../../producers/catalogue/catalogue.ts";
import { Interpreter } from "../../producers/follow/interpreter.ts";
import { LiveIntake } from "../../producers/follow/live-intake.ts";
import { type Found, Position } from "../../producers/follow/step.ts";
import { NOT_A_TRIP } from "../../producers/input/layouts/emt.ts";
import { Columns, NAME_COLUMNS } from "../../producers/input/layouts/layout.ts";
import { PLAIN_TRIPS } from "../../producers/input/layouts/list.ts";
import { fieldsOf } from "../../producers/input/text/fields.ts";
import { noEvidence } from "../../producers/input/values/interpretation.ts";
import { Notation } from "../../producers/input/values/notation.ts";
import {
  type AlertRecord,
  alertKey,
  type Result,
  resultKey,
  type Watermark,
  type WindowResult,
  windowKey,
} from "../../schemas/outputs.ts";
import { Fold } from "../../state/fold.ts";
import { TemporaryStore } from "../../state/store/temporary-store.ts";
import type { AlertUpdate, Instant, PlainReading, PlainTrip, ReplayOptions, Tables } from "../types.ts";
import { tablesOf, Updates } from "../updates.ts";
import { checkDriver } from "./options.ts";

/** They mean what they do for `replay`. The default time zone is Madrid's. */
export interface DriverOptions extends Pick<ReplayOptions, "timeZone" | "windows" | "levels" | "filters"> {
  /** Your own tables, or functions that return them. */
  readonly analysis?: readonly (
    | TableDefinition
    | ((words: Vocabulary) => TableDefinition | readonly TableDefinition[])
  )[];
}

interface Published {
  readonly results: Result[];
  readonly windows: WindowResult[];
  readonly watermarks: Watermark[];
  readonly alerts: AlertUpdate[];
}

type Input = PlainTrip | PlainReading;

/** The processor and the fold of a watcher, driven by hand. It has no clock, file or broker, and needs no closing. */
export interface TestDriver {
  /**
   * Counts these trips, open trips and readings as one batch. The time moves on to their latest start or reading. It
   * throws for a record that a watcher would reject.
   */
  send(...records: readonly (Input | Iterable<Input>)[]): TestDriver;
  /** Moves the time on, which ends hours and windows. A date means its start. A time that has passed changes nothing. */
  advanceTo(time: Instant): TestDriver;
  /** Each key's present record, as its topic would hold it, in the order in which the keys first came. */
  readonly results: Result[];
  readonly windows: WindowResult[];
  readonly alerts: AlertRecord[];
  readonly tables: Tables;
  readonly ledger: Ledger;
  /** Every record so far, in order. Where the topic has a tombstone, an alert has the state `withdrawn`. */
  published<Kind extends keyof Published>(kind: Kind): Published[Kind];
}

const LAYOUTS = [
  new Columns(PLAIN_TRIPS),
  new Columns({
    holds: "stock",
    ids: "unknown",
    columns: {
      station: ["station"],
      time: ["time"],
      bikes: ["bikes"],
      free_docks: ["freeDocks"],
      unavailable: ["closed"],
    },
  }),
];
const SILENT = pino({ enabled: false });
// The time zones load with this module, so that the first test is no slower than the others.
new Calendar();

export function testDriver(given: DriverOptions = {}): TestDriver {
  const options = checkDriver(given);
  checkCounting(options);
  const calendar = new Calendar(options.timeZone);
  const assumed = {
    settings: settingsOf(options, calendar, ownTablesIn(options.analysis ?? [])),
    calendar,
    catalogue: NO_CATALOGUE,
  };
  const counting = countingFor({ system: tableSystem(undefined, calendar.timeZone), sources: [] }, assumed, options);
  // With no limit on the cache, the store never makes its file.
  const storage = { store: new TemporaryStore(), cacheBytes: Infinity };
  const fold = new Fold({ ...counting, ...storage, levels: levelsOf(options), partitions: 1 });
  const emissionsOf = processorFor(fold);
  const read = recordReader(calendar);
  let nowMs: number | null = null;
  const intake = new LiveIntake(new Position(), { nowMs: () => nowMs ?? 0 });

  const updates = new Updates();
  const published: Published = { results: [], windows: [], watermarks: [], alerts: [] };
  updates.results.subscribe((record) => published.results.push(record));
  updates.windows.subscribe((record) => published.windows.push(record));
  updates.watermarks.subscribe((record) => published.watermarks.push(record));
  updates.alerts.subscribe((record) => published.alerts.push(record));

  function step(found: readonly Found[], timesMs: readonly number[]): TestDriver {
    for (const timeMs of timesMs) nowMs = Math.max(timeMs, nowMs ?? timeMs);
    if (nowMs === null) return driver;
    intake.take(found);
    const batch = intake.batchAt(nowMs);
    for (const emission of emissionsOf(batch)) fold.fold(emission);
    updates.emit(fold);
    for (const fact of batch.facts.objects) if (fact.kind === "rejection") throw refusal(fact);
    return driver;
  }

  const driver: TestDriver = {
    send(...records) {
      const found = read(records.flatMap((some): unknown => (isIterable(some) ? [...some] : some)));
      return step(
        found,
        found.flatMap(({ rows }) => rows.flatMap(timeOf)),
      );
    },
    advanceTo: (time) => step([], [instantOf(time, calendar)]),
    get results() {
      return latestOf(published.results, resultKey);
    },
    get windows() {
      return latestOf(published.windows, windowKey);
    },
    get alerts() {
      const all = published.alerts as AlertRecord[];
      return latestOf(all, alertKey).filter((alert: AlertUpdate) => alert.state !== "withdrawn");
    },
    get tables() {
      return tablesOf(fold);
    },
    get ledger() {
      return fold.ledger;
    },
    published(kind) {
      if (!Object.hasOwn(published, kind)) throw usage(`published takes one of ${Object.keys(published).join(", ")}.`);
      return [...published[kind]] as Published[typeof kind];
    },
  };
  return driver;
}

const isIterable = (value: unknown): value is Iterable<unknown> => Symbol.iterator in Object(value);
const timeOf = (row: Row) => (isOfTrip(row) ? row.startMs : row.kind === "reading" ? row.timeMs : []);

const latestOf = <Value>(records: readonly Value[], keyOf: (record: Value) => string): Value[] => [
  ...new Map(records.map((record) => [keyOf(record), record])).values(),
];

const SHAPES = "A trip has a start, an end, an origin and a destination. A reading has a station, a time and bikes";

const refusal = ({ line, reason }: { line: number; reason: string }) => {
  const cause = reason.replace(NAME_COLUMNS, SHAPES).replace(NOT_A_TRIP, `it is no trip or reading. ${SHAPES}`);
  return new BicistreamError("INPUT_UNREADABLE", `Record ${line} of this send is rejected: ${cause}.`);
};

/** The readers take what JSON can hold, so a `Date` becomes text. */
const asJson = (value: unknown): unknown => JSON.parse(JSON.stringify(value) ?? "null");

/** Returns a function that reads records as a watcher reads JSON. It throws if it cannot read one of them. */
function recordReader(calendar: Calendar): (records: readonly unknown[]) => Found[] {
  const options = { calendar, layouts: LAYOUTS, durationUnit: "s", nowMs: Infinity, log: SILENT } as const;
  const interpreter = new Interpreter("send", options, { evidence: noEvidence(), layout: "each record" });
  return (records) => {
    for (const [i, record] of records.entries()) interpreter.record(fieldsOf(asJson(record)), i + 1, "");
    return interpreter.read(undefined).map((found) => {
      if (found.held) throw refusal({ ...found, reason: "a value can be read in two ways. Write dates year first" });
      for (const row of found.rows) if (row.kind === "rejection") throw refusal(row);
      // A test may mix simulated trips with its own.
      return { ...found, simulated: false };
    });
  };
}

function instantOf(time: Instant, calendar: Calendar): number {
  const day = parseDate(String(time));
  if (day !== null) return calendar.startOf(day);
  try {
    return new Notation(calendar).instant(asJson(time), "time");
  } catch (cause) {
    throw usage('advanceTo takes a time such as "2024-05-06T09:00+02:00", a Date, or Unix milliseconds.', { cause });
  }
}
