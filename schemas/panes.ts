/** The values of `NAME.panes`. */
import { slices } from "../domain/maps.ts";
import type { Emission, Pane } from "../domain/pane.ts";
import { Tally } from "../domain/tally.ts";
import { form, ValueReader } from "./reader.ts";
import { Schema } from "./schema.ts";
import { type Branch, fromBranch, toBranch } from "./tagged.ts";

/** One record: a pane, or a part of one, which is a pane too. */
export interface PaneRecord {
  readonly offset: number;
  readonly last: boolean;
  readonly pane: Pane;
}

type FlatTally = { kind: "tally"; name: string; width: number; keys: number[]; sums: number[] };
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
      const { width } = pane.tally;
      const sums = slices(plain(pane.tally.sums), 2 * MOST_ROWS);
      const keys = slices(plain(pane.tally.keys), width * MOST_ROWS);
      return sums.map((part, i) => ({ kind: "tally", name: pane.name, width, keys: keys[i] ?? [], sums: part }));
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
  const tally = new Tally(body.width);
  tally.addRows(new Int32Array(body.keys), new Float64Array(body.sums));
  return { kind: "tally", name: body.name, tally };
}

export const paneReader = () =>
  new ValueReader<PaneRecord>([
    form(paneSchema, ({ offset, last, body }) => ({ offset, last, pane: toPane(fromBranch<Body>(body)) })),
  ]);
