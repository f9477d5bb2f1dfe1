/** Reads files into parts, for comparing. A file has several parts if files were joined into it. */
import { entry } from "../../common/collections.ts";
import { enlarged, Texts } from "../../common/text-column.ts";
import { TextSet } from "../../common/text-set.ts";
import { isOfTrip, type Row } from "../../domain/row.ts";
import type { InputFile } from "../input/input.ts";
import { Part, TripTable } from "./trip-table.ts";

/** A run of this many different rows that repeats an earlier run is a copy. Friends do not ride so long together. */
const LEAST_COPIED_ROWS = 5;

export class FilePart extends Part {
  constructor(
    table: TripTable,
    rows: Int32Array,
    readonly source: InputFile,
  ) {
    super(table, rows, source.hourlyStarts);
  }
}

/** Every record of a table of trips becomes one of these rows. */
const isRecord = (row: Row) => isOfTrip(row) || row.kind === "rejection";

export class FileTrips {
  readonly table = new TripTable();
  readonly parts: FilePart[] = [];
  /** The first row of each source. Its trips follow in the order of the file. */
  readonly firstRows = new Map<InputFile, number>();
  /** For each row, the row that counts for its trip. A row for which that is another one is a duplicate. */
  tripOf: Int32Array = new Int32Array(1024);
  /** The rows of open trips, which are in no part. */
  readonly open: { readonly startMs: number; readonly origin: number }[] = [];
  readonly #ids = new TextSet();
  #rowOfId: Int32Array = new Int32Array(1024);

  static async read(sources: readonly InputFile[], signal?: AbortSignal): Promise<FileTrips> {
    const trips = new FileTrips();
    for (const source of sources) await trips.#read(source, signal);
    return trips;
  }

  async #read(source: InputFile, signal?: AbortSignal): Promise<void> {
    const { table } = this;
    const headers = new Set(source.survey?.headers);
    const starts = [table.length];
    this.firstRows.set(source, table.length);
    let records = 0;
    for await (const { rows } of source.rows()) {
      signal?.throwIfAborted();
      const all = rows.filter(isRecord);
      let highestId = this.#ids.size;
      const ids = this.#ids.idsOf(Texts.of(all.map((row) => (row.kind === "trip" ? row.id : null))));
      this.#rowOfId = withRoom(this.#rowOfId, this.#ids.size + 1);
      this.tripOf = withRoom(this.tripOf, table.length + all.length);
      for (const [at, record] of all.entries()) {
        if (headers.has(records++)) starts.push(table.length);
        if (record.kind === "open") this.open.push({ startMs: record.startMs, origin: record.origin });
        if (record.kind !== "trip") continue;
        const [row, id] = [table.add(record), ids[at]!];
        if (id > highestId) [highestId, this.#rowOfId[id]] = [id, row];
        this.tripOf[row] = id === 0 ? row : this.#rowOfId[id]!;
      }
    }
    const bounds = starts.flatMap((from, i) => withCopies(table, from, starts[i + 1] ?? table.length, source));
    for (const [i, from] of bounds.entries()) {
      const rows = Int32Array.from({ length: (bounds[i + 1] ?? table.length) - from }, (_, at) => from + at);
      // A part that repeats one of its own ids still holds that trip once.
      const distinct = rows.filter((row) => this.tripOf[row] === row || this.tripOf[row]! < from);
      if (distinct.length > 0) this.parts.push(new FilePart(table, distinct, source));
    }
  }
}

const withRoom = (column: Int32Array, length: number) =>
  length > column.length ? enlarged(column, 2 * length) : column;

/** Files are also joined without a header between them. Returns `from`, and each row at which a copy begins. */
function withCopies(table: TripTable, from: number, to: number, { firstTripId }: InputFile): number[] {
  const starts = [from];
  if (firstTripId !== null) return starts;
  const firstRows = new Map<number, number>();
  for (let row = from; row < to; row++) {
    const original = entry(firstRows, table.hash(row), () => row);
    if (original === row || table.order(row, row - 1) === 0 || table.order(row, original) !== 0) continue;
    const most = Math.min(to - row, (starts.find((start) => start > original) ?? row) - original);
    let [length, different] = [1, 1];
    for (; length < most && table.order(original + length, row + length) === 0; length++) {
      if (table.order(row + length, row + length - 1) !== 0) different++;
    }
    if (different < LEAST_COPIED_ROWS) continue;
    starts.push(row);
    row += length - 1;
  }
  return starts;
}
