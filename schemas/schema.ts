import { readFileSync } from "node:fs";
import avsc, { type Type } from "avsc";
import { assetPath } from "../common/assets.ts";

const EMPTY = 0xc15d213aa4d7a795n;

const TABLE = Array.from({ length: 256 }, (_, byte) => {
  let value = BigInt(byte);
  for (let bit = 0; bit < 8; bit++) value = (value >> 1n) ^ (value & 1n ? EMPTY : 0n);
  return value;
});

/** The CRC-64-AVRO of a schema's canonical form, little-endian as in single-object encoding. avsc does not offer it. */
export function fingerprint(canonicalForm: string): Buffer {
  let value = EMPTY;
  for (const byte of Buffer.from(canonicalForm)) value = (value >> 8n) ^ TABLE[Number(value & 0xffn) ^ byte]!;
  const bytes = Buffer.alloc(8);
  bytes.writeBigUInt64LE(value);
  return bytes;
}

/** Avro's single-object encoding: these two bytes, the schema's fingerprint, then the value. */
const MARKER = Buffer.from([0xc3, 0x01]);
export const HEADER_BYTES = 10;

export const hasMarker = (bytes: Buffer): boolean =>
  bytes.length >= HEADER_BYTES && bytes[0] === MARKER[0] && bytes[1] === MARKER[1];

export const schemaText = (name: string): string => readFileSync(assetPath(`schemas/${name}.avsc`), "utf8");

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
    return new Schema(schemaText(name));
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

  /** The fields that keep a value from being encoded. */
  wrongFieldsIn(value: unknown): string[] {
    const wrong = new Set<string>();
    this.type.isValid(value, { errorHook: (path: string[]) => wrong.add(path.join(".")) });
    return [...wrong];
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

/** avsc wraps a value of a union of records in an object, under the record's full name. We name records by `kind`. */
export type Branch = Readonly<Record<string, object>>;

const NAMESPACE = "bicistream.";

export const toBranch = (value: { readonly kind: string }): Branch => ({ [NAMESPACE + value.kind]: value });

export function fromBranch<Tagged extends { readonly kind: string }>(branch: Branch): Tagged {
  const [name, fields] = Object.entries(branch)[0]!;
  return { kind: name.slice(NAMESPACE.length), ...fields } as Tagged;
}
