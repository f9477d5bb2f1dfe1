/** The values of `NAME.panes`. */
import { slices } from "../domain/lists.ts";
import type { Emission, Pane, UsersPane } from "../domain/pane.ts";
import { safeRejection } from "../domain/privacy.ts";
import { form, ValueReader } from "./reader.ts";
import { Schema } from "./schema.ts";
import { type Branch, fromBranch, toBranch } from "./tagged.ts";
import { packVarints, unpackVarints } from "./varints.ts";

/** One record: a pane, or a part of one, which is a pane too. */
export interface PaneRecord {
  readonly offset: number;
  readonly last: boolean;
  readonly pane: Pane;
}

/** The two largest kinds of pane are stored in bulk: one string for a station's users, and bytes for each column. */
type StoredUsers = Omit<UsersPane, "codes"> & { codes: string; lengths: number[] };
type StoredTally = { kind: "tally"; name: string; rows: number; key: Buffer[]; trips: Buffer; durationS: Buffer };
type Body = Exclude<Pane, { kind: "users" | "tally" }> | StoredUsers | StoredTally;

export const paneSchema = Schema.load<{ offset: number; last: boolean; body: Branch }>("pane");

/** Each keeps a record under 900 kB, even with the longest texts that a processor accepts. */
const MOST_ROWS = 10_000;
const MOST_TEXTS = 128;
const MOST_STATIONS = 32;

function split(pane: Pane): Body[] {
  switch (pane.kind) {
    case "hour":
    case "day":
      return slices(pane.flows, MOST_ROWS).map((flows) => ({ ...pane, flows }));
    case "users":
      return slices(pane.codes, MOST_TEXTS).map((codes) => {
        return { ...pane, codes: codes.join(""), lengths: codes.map((code) => String(code).length) };
      });
    case "stock":
      return slices(pane.readings, MOST_TEXTS).map((readings) => ({ ...pane, readings }));
    case "stations":
      return slices(pane.stations, MOST_STATIONS).map((stations) => ({ ...pane, stations }));
    case "tally": {
      const { key, trips, durationS } = pane.columns;
      return Array.from({ length: Math.ceil(trips.length / MOST_ROWS) }, (_, i) => {
        const from = i * MOST_ROWS;
        const rows = Math.min(MOST_ROWS, trips.length - from);
        const part = (column: Int32Array | Float64Array) => packVarints(column.subarray(from, from + rows));
        return {
          kind: "tally",
          name: pane.name,
          rows,
          key: key.map(part),
          trips: part(trips),
          durationS: part(durationS),
        };
      });
    }
    default:
      return [pane];
  }
}

/** Each value is good only until the next is asked for. */
export function* encodeEmission({ offset, panes }: Emission): Generator<Uint8Array> {
  const bodies = panes.flatMap(split);
  for (const [i, body] of bodies.entries()) {
    yield paneSchema.encode({ offset, last: i === bodies.length - 1, body: toBranch(body) });
  }
}

function toPane(body: Body): Pane {
  switch (body.kind) {
    case "users": {
      let at = 0;
      const codes = body.lengths.map((length) => {
        at += length;
        return body.codes.slice(at - length, at);
      });
      return {
        kind: "users",
        day: body.day,
        station: body.station,
        codes,
        ...(body.pastMidnight && { pastMidnight: true }),
      };
    }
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
      const readings = body.readings.map(({ station, timeMs, bikes, freeDocks, closed }) => {
        return { kind: "reading", station, timeMs, bikes, freeDocks, closed } as const;
      });
      return { kind: "stock", readings };
    }
    case "rejection":
      return safeRejection(body);
    default:
      return body;
  }
}

/** A frozen copy. `pane.avsc` may gain union branches, and fields that have defaults. */
const format1 = Schema.load("pane-format-1");

export const paneReader = () =>
  new ValueReader<PaneRecord>(
    [form(paneSchema, ({ offset, last, body }) => ({ offset, last, pane: toPane(fromBranch<Body>(body)) }))],
    [format1],
  );
