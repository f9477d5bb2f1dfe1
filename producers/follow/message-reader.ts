import { entry } from "../../common/maps.ts";
import type { KafkaRecord } from "../../kafka/batch-reader.ts";
import { hasIn, nearestOf } from "../input/layouts/layout.ts";
import { RowReader } from "../input/rows/row-reader.ts";
import { TableReader } from "../input/rows/table-reader.ts";
import { TRIP_TABLE } from "../input/rows/trip.ts";
import type { Fields } from "../input/text/fields.ts";
import { JsonRecords } from "../input/text/json-records.ts";
import type { RecordSink } from "../input/text/records.ts";
import { Notation } from "../input/values/notation.ts";
import { sinkOf } from "./open-trips.ts";
import { type Found, NAME_THE_SYSTEM, type ReadOptions } from "./step.ts";

const NO_TRIP = "the record is no trip in a known layout; name its fields with --columns";

/** Reads the values of one partition. Several programs may write there, so each object's layout is detected. */
export class MessageReader {
  readonly #found: Found[] = [];
  readonly #keep = (found: Found) => this.#found.push(found);
  readonly #notation: Notation;
  readonly #emt: RecordSink;
  /** One reader for each combination of a layout and the roles that an object has. */
  readonly #tables = new Map<string, RecordSink>();

  constructor(
    private readonly file: string,
    private readonly options: ReadOptions,
  ) {
    this.#notation = new Notation(options.calendar, undefined, options);
    this.#emt = sinkOf(file, new RowReader(file, "trips", this.#notation), this.#keep);
  }

  /** A value holds one object, or several as lines or in an array. The offset serves as the line number. */
  read({ value, offset }: KafkaRecord): Found[] {
    const reject = (reason: string) => this.#emt.unreadable(reason, offset, "");
    const sink: RecordSink = {
      record: (fields, _, raw) => {
        const own = this.#sinkFor(fields);
        if (own && own !== this.#emt && this.options.onlyEmt) reject(`the record ${NAME_THE_SYSTEM}`);
        else if (own) own.record(fields, offset, raw);
        else reject(NO_TRIP);
      },
      unreadable: reject,
    };
    if (value) new JsonRecords(sink).take(Buffer.from(value).toString("latin1").replace(/\r\n?/g, "\n"), true);
    return this.#found.splice(0);
  }

  #sinkFor(fields: Fields): RecordSink | null {
    const has = hasIn(fields);
    if (TRIP_TABLE.lacks(has)?.length === 0) return this.#emt;
    const columns = nearestOf(this.options.layouts, has);
    if (columns?.layout.holds !== "trips") return null;
    const found = columns.found(has);
    const reader = () => new TableReader(this.file, { columns, found }, this.#notation);
    return entry(this.#tables, `${this.options.layouts.indexOf(columns)}/${found}`, () =>
      sinkOf(this.file, reader(), this.#keep),
    );
  }
}
