/** The values of `NAME.panes`. */
import { slices } from "../domain/maps.ts";
import type { Emission, Pane } from "../domain/pane.ts";
import { form, ValueReader } from "./reader.ts";
import { Schema } from "./schema.ts";
import { type Branch, fromBranch, toBranch } from "./tagged.ts";

/** One record: a pane, or a part of one, which is a pane too. */
export interface PaneRecord {
  readonly offset: number;
  readonly last: boolean;
  readonly pane: Pane;
}

type FlatTally = { kind: "tally"; name: string; key: number[][]; trips: number[]; durationS: number[] };
type Body = Exclude<Pane, { kind: "tally" }> | FlatTally;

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
      return slices(pane.codes, MOST_TEXTS).map((codes) => ({ ...pane, codes }));
    case "stock":
      return slices(pane.readings, MOST_TEXTS).map((readings) => ({ ...pane, readings }));
    case "stations":
      return slices(pane.stations, MOST_STATIONS).map((stations) => ({ ...pane, stations }));
    case "tally": {
      const { key, trips, durationS } = pane.columns;
      return Array.from({ length: Math.ceil(trips.length / MOST_ROWS) }, (_, i) => {
        const part = (column: Int32Array | Float64Array) => plain(column.subarray(i * MOST_ROWS, (i + 1) * MOST_ROWS));
        return { kind: "tally", name: pane.name, key: key.map(part), trips: part(trips), durationS: part(durationS) };
      });
    }
    default:
      return [pane];
  }
}

/** Several times faster than `Array.from`, which goes through an iterator. */
function plain(numbers: Int32Array | Float64Array): number[] {
  const array = new Array<number>(numbers.length);
  for (let i = 0; i < numbers.length; i++) array[i] = numbers[i]!;
  return array;
}

/** Each value is good only until the next is asked for. */
export function* encodeEmission({ offset, panes }: Emission): Generator<Uint8Array> {
  const bodies = panes.flatMap(split);
  for (const [i, body] of bodies.entries()) {
    yield paneSchema.encode({ offset, last: i === bodies.length - 1, body: toBranch(body) });
  }
}

function toPane(body: Body): Pane {
  if (body.kind === "stock") {
    const readings = body.readings.map(({ station, timeMs, bikes, freeDocks, closed }) => {
      return { kind: "reading", station, timeMs, bikes, freeDocks, closed } as const;
    });
    return { kind: "stock", readings };
  }
  if (body.kind !== "tally") return body;
  const key = body.key.map((column) => new Int32Array(column));
  const columns = { key, trips: new Float64Array(body.trips), durationS: new Float64Array(body.durationS) };
  return { kind: "tally", name: body.name, columns };
}

export const paneReader = () =>
  new ValueReader<PaneRecord>([
    form(paneSchema, ({ offset, last, body }) => ({ offset, last, pane: toPane(fromBranch<Body>(body)) })),
  ]);
