import { readFileSync } from "node:fs";
import avsc, { type Type } from "avsc";
import { assetPath } from "../common/assets.ts";
import { fingerprint } from "./fingerprint.ts";

/** Avro's single-object encoding: these two bytes, the schema's fingerprint, then the value. */
const MARKER = Buffer.from([0xc3, 0x01]);
export const HEADER_BYTES = 10;

export const hasMarker = (bytes: Buffer): boolean =>
  bytes.length >= HEADER_BYTES && bytes[0] === MARKER[0] && bytes[1] === MARKER[1];

/** An Avro schema whose values have the given shape. */
export class Schema<Value = unknown> {
  /** The schema as it was written. avsc's own form drops the defaults, which a reader of another version needs. */
  readonly json: string;
  readonly type: Type;
  readonly header: Buffer;
  #scratch: Buffer;
  /** Views of the scratch buffer by length, so that encoding a small value allocates nothing. */
  #views: Uint8Array[] = [];

  static load<Value>(name: string): Schema<Value> {
    return new Schema(readFileSync(assetPath(`schemas/${name}.avsc`), "utf8"));
  }

  /** If `header` is given, it is written before each value, instead of the single-object encoding's header. */
  constructor(json: string, header?: Buffer) {
    const parsed = JSON.parse(json);
    this.json = JSON.stringify(parsed);
    this.type = avsc.Type.forSchema(parsed);
    this.header = header ?? Buffer.concat([MARKER, fingerprint(JSON.stringify(this.type.schema()))]);
    this.#scratch = Buffer.concat([this.header], 1024);
  }

  /** The schema's name without its namespace. */
  get name(): string {
    return this.type.name?.split(".").at(-1) ?? "";
  }

  /** The bytes are valid only until this schema's next `encode`. */
  encode(value: Value): Uint8Array {
    // avsc's types say that this returns nothing. It returns the end offset, or minus the number of missing bytes.
    const end = this.type.encode(value, this.#scratch, this.header.length) as unknown as number;
    if (end < 0) {
      this.#scratch = Buffer.concat([this.header], 2 * (this.#scratch.length - end));
      this.#views = [];
      return this.encode(value);
    }
    if (end > 256) return this.#scratch.subarray(0, end);
    this.#views[end] ??= this.#scratch.subarray(0, end);
    return this.#views[end];
  }
}
