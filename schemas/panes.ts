/** The values of `NAME.panes`. */
import { slices } from "../common/collections.ts";
import { Texts } from "../common/text-column.ts";
import { type Day, HOUR_MS } from "../domain/calendar.ts";
import { type Emission, type FlowsPane, type Pane, STEP_FIELDS, type UsersPane } from "../domain/pane.ts";
import { safeRejection } from "../domain/row.ts";
import { type Absence, detailsOf, type Reading, withDetails } from "../domain/stock.ts";
import { type HexCodes, packHex, packVarints, unpackHex, unpackVarints } from "./packing.ts";
import { form, ValueReader } from "./reader.ts";
import { type Branch, fromBranch, Schema, toBranch } from "./schema.ts";

/** One record of the topic. It holds a pane, or a part of a large pane. Each part is itself a valid pane. */
export interface PaneRecord {
  readonly offset: number;
  readonly last: boolean;
  readonly pane: Pane;
}

/** The largest kinds of pane are stored in bulk: one value for a station's users, and bytes for each column. */
type TextCodes = { codes: string; lengths: number[] };
type StoredUsers = Omit<UsersPane, "codes"> & TextCodes;
type StoredHexUsers = Omit<UsersPane, "kind" | "codes"> & HexCodes & { kind: "hexUsers" };
type StoredTally = { kind: "tally"; name: string; rows: number; key: Buffer[]; trips: Buffer; durationS: Buffer };
type StoredSteps = { kind: "steps"; day: Day; count: number; rows: Buffer; digits: number; hex: Buffer } & TextCodes;
/** Each window has a branch of its own. */
type StoredFlows = Pick<FlowsPane, "flows"> &
  ({ kind: "hour"; startMs: number; timed: boolean } | { kind: "day"; day: Day });
type Body =
  | Exclude<Pane, { kind: "flows" | "users" | "steps" | "tally" }>
  | StoredFlows
  | StoredSteps
  | StoredUsers
  | StoredHexUsers
  | StoredTally;

export const paneSchema = Schema.load<{ offset: number; last: boolean; body: Branch }>("pane");
/** Text ids have a separate schema, so that the panes of a system with only numeric ids stay unchanged. */
const idsSchema = Schema.load<{ offset: number; last: boolean; ids: readonly string[] }>("pane-ids");

/** Leaves room for a key and headers under a topic's limit of 100 kB. */
const MOST_RECORD_BYTES = 90_000;
/** With usual values, parts of these sizes fit in one record. A part that does not fit is cut again. */
const USUAL_ROWS = 8000;
const USUAL_STEPS = 1000;
const USUAL_TEXTS = 128;

/** Cuts a pane into smaller panes. `most` receives the pane's number of items, and returns the limit for each part. */
function split(pane: Pane, most: (items: number, usual: number) => number): Pane[] {
  const cut = <Item>(items: readonly Item[], usual: number) => slices(items, most(items.length, usual));
  switch (pane.kind) {
    case "flows":
      return cut(pane.flows, USUAL_ROWS).map((flows) => ({ ...pane, flows }));
    case "users":
      return pane.codes.slices(most(pane.codes.length, USUAL_TEXTS)).map((codes) => ({ ...pane, codes }));
    case "steps": {
      const count = pane.rows.length / STEP_FIELDS;
      const rows = most(count, USUAL_STEPS);
      const codes = pane.codes.slices(rows);
      return Array.from({ length: Math.ceil(count / rows) }, (_, i) => ({
        ...pane,
        rows: pane.rows.subarray(i * rows * STEP_FIELDS, (i + 1) * rows * STEP_FIELDS),
        codes: codes[i] ?? pane.codes,
      }));
    }
    case "stock": {
      const { absences = [], ...rest } = pane;
      return [
        ...cut(pane.readings, USUAL_TEXTS).map((readings) => ({ ...rest, readings })),
        ...cut(absences, USUAL_TEXTS).map((some) => ({ ...rest, readings: [], absences: some })),
      ];
    }
    case "ids":
      return cut(pane.ids, USUAL_ROWS).map((ids) => ({ ...pane, ids }));
    case "stations":
      return cut(pane.stations, USUAL_TEXTS).map((stations) => ({ ...pane, stations }));
    case "tally": {
      const { key, trips, durationS } = pane.columns;
      const rows = most(trips.length, USUAL_ROWS);
      return Array.from({ length: Math.ceil(trips.length / rows) }, (_, i) => {
        const [from, to] = [i * rows, (i + 1) * rows];
        const columns = {
          key: key.map((column) => column.subarray(from, to)),
          trips: trips.subarray(from, to),
          durationS: durationS.subarray(from, to),
        };
        return { ...pane, columns };
      });
    }
    case "ledger":
    case "rejection":
    case "tick":
      return [pane];
  }
}

function storedFlows({ window, number, flows, timed = false }: FlowsPane): StoredFlows {
  switch (window) {
    case "hour":
      return { kind: window, startMs: number * HOUR_MS, flows, timed };
    case "day":
      return { kind: window, day: number, flows };
  }
}

function joinedCodes(texts: Texts): TextCodes {
  const codes = Array.from(texts, (code) => code ?? "");
  return { codes: codes.join(""), lengths: codes.map(({ length }) => length) };
}

function partedCodes({ codes, lengths }: TextCodes): Texts {
  let at = 0;
  return Texts.of(
    lengths.map((length) => {
      at += length;
      return codes.slice(at - length, at);
    }),
  );
}

function toBody(pane: Pane): Body {
  if (pane.kind === "flows") return storedFlows(pane);
  if (pane.kind === "users") {
    const hex = packHex(pane.codes);
    return hex ? { ...pane, ...hex, kind: "hexUsers" } : { ...pane, ...joinedCodes(pane.codes) };
  }
  if (pane.kind === "steps") {
    const { digits, codes: hex } = packHex(pane.codes) ?? { digits: 0, codes: Buffer.alloc(0) };
    const text = joinedCodes(digits === 0 ? pane.codes : new Texts(0, 0));
    return { ...pane, count: pane.rows.length / STEP_FIELDS, rows: packVarints(pane.rows), digits, hex, ...text };
  }
  if (pane.kind !== "tally") return pane;
  const { key, trips, durationS } = pane.columns;
  const packed = { key: key.map(packVarints), trips: packVarints(trips), durationS: packVarints(durationS) };
  return { kind: "tally", name: pane.name, rows: trips.length, ...packed };
}

function* encodeParts(offset: number, parts: readonly Pane[], areLast: boolean): Generator<Uint8Array> {
  for (const [i, part] of parts.entries()) {
    const last = areLast && i === parts.length - 1;
    const bytes =
      part.kind === "ids"
        ? idsSchema.encode({ offset, last, ids: part.ids })
        : paneSchema.encode({ offset, last, body: toBranch(toBody(part)) });
    const halves = bytes.length > MOST_RECORD_BYTES ? split(part, (items) => Math.ceil(items / 2)) : [];
    if (halves.length > 1) yield* encodeParts(offset, halves, last);
    else yield bytes;
  }
}

/** Each value is valid only until the next one is requested. */
export function encodeEmission({ offset, panes }: Emission): Generator<Uint8Array> {
  const parts = panes.flatMap((pane) => split(pane, (_, usual) => usual));
  return encodeParts(offset, parts, true);
}

function usersPane({ day, station, pastMidnight }: StoredUsers | StoredHexUsers, codes: Texts): UsersPane {
  return { kind: "users", day, station, codes, ...(pastMidnight && { pastMidnight }) };
}

function toPane(body: Body): Pane {
  switch (body.kind) {
    case "hour":
      return {
        kind: "flows",
        window: body.kind,
        number: body.startMs / HOUR_MS,
        flows: body.flows,
        ...(body.timed && { timed: true }),
      };
    case "day":
      return { kind: "flows", window: body.kind, number: body.day, flows: body.flows };
    case "users":
      return usersPane(body, partedCodes(body));
    case "steps": {
      const { day, count, digits, hex } = body;
      const codes = digits === 0 ? partedCodes(body) : unpackHex({ digits, codes: hex });
      if (codes.length > 0 && codes.length !== count) throw new RangeError("a step lacks its user");
      return { kind: "steps", day, rows: new Int32Array(unpackVarints(body.rows, count * STEP_FIELDS)), codes };
    }
    case "hexUsers":
      return usersPane(body, unpackHex(body));
    case "tally": {
      const column = (bytes: Buffer) => unpackVarints(bytes, body.rows);
      const key = body.key.map((bytes) => new Int32Array(column(bytes)));
      return {
        kind: "tally",
        name: body.name,
        columns: { key, trips: column(body.trips), durationS: column(body.durationS) },
      };
    }
    case "stock": {
      const readings = body.readings.map((stored): Reading => {
        const { station, timeMs, bikes, freeDocks, closed } = stored;
        return withDetails({ kind: "reading" as const, station, timeMs, bikes, freeDocks, closed }, detailsOf(stored));
      });
      const absences = body.absences?.map(
        ({ station, timeMs, reason }): Absence => ({ kind: "absence", station, timeMs, reason }),
      );
      return absences?.length ? { kind: "stock", readings, absences } : { kind: "stock", readings };
    }
    case "rejection":
      return safeRejection(body);
    case "ledger":
    case "stations":
    case "ids":
    case "tick":
      return body;
  }
}

/** The schema as format 1 wrote it; never edit it. `pane.avsc` may gain union branches, and fields with defaults. */
const released = ["pane-format-1"];

export const paneReader = () =>
  new ValueReader<PaneRecord>(
    [
      form(paneSchema, ({ offset, last, body }) => ({ offset, last, pane: toPane(fromBranch<Body>(body)) })),
      form(idsSchema, ({ offset, last, ids }): PaneRecord => ({ offset, last, pane: { kind: "ids", ids } })),
    ],
    released,
  );
