import { type Rejection, rejected } from "../domain/row.ts";
import { boundsCheck } from "./bounds.ts";
import { HEADER_BYTES, hasMarker, Schema, schemaText } from "./schema.ts";

/** Says why a record cannot be read. The message can be used as the reason of a rejection. */
export class Unreadable extends Error {
  constructor(
    /**
     * `foreign`: the value is not in our Avro encoding at all. `unknown`: we do not know its schema, which may still be
     * announced. `corrupt`: it names a schema that we know, but is not a valid value of it.
     */
    readonly fault: "foreign" | "unknown" | "corrupt",
    reason: string,
  ) {
    super(reason);
  }
}

/** A schema, and the function that turns its values into our own types. `meaning` may throw `Unreadable`. */
export interface Form<Meaning> {
  readonly schema: Schema<never>;
  readonly meaning: (value: never) => Meaning;
}

export const form = <Value, Meaning>(schema: Schema<Value>, meaning: (value: Value) => Meaning): Form<Meaning> => ({
  schema,
  meaning,
});

interface Decoder<Meaning> {
  /** The two halves of the writer schema's fingerprint. */
  readonly low: number;
  readonly high: number;
  readonly decode: (bytes: Buffer) => Meaning;
}

/** Reads a topic's values. They may be in our own schemas, or in any compatible version that `learn` was given. */
export class ValueReader<Meaning> {
  readonly #forms: readonly Form<Meaning>[];
  readonly #decoders: Decoder<Meaning>[];
  readonly #learnt = new Set<string>();
  /** Earlier schemas. They are learnt only when a value needs them, since learning takes some milliseconds. */
  readonly #released: string[];

  /** `released` names the files of earlier versions of our schemas, which can be read without being announced. */
  constructor(forms: readonly Form<Meaning>[], released: readonly string[] = []) {
    this.#forms = forms;
    this.#decoders = forms.map((own) => decoder(own.schema, own));
    for (const { schema } of forms) this.#learnt.add(schema.json);
    this.#released = [...released];
  }

  /** Adds these writers' schemas. A schema that is not a version of one of ours is ignored. */
  learn(schemas: Iterable<string>): void {
    for (const json of schemas) {
      if (this.#learnt.has(json)) continue;
      this.#learnt.add(json);
      try {
        const writer = new Schema(json);
        const own = this.#forms.find(({ schema: { type } }) =>
          [type.name, ...type.aliases!].includes(writer.type.name),
        );
        if (own) this.#decoders.push(decoder(writer, own));
      } catch {
        // The schema is invalid or incompatible. Its records stay unreadable, and are rejected one by one.
      }
    }
  }

  /** Learns the announced schemas if one of these values needs that. No value is decoded. */
  async learnFor(records: readonly Stored[], announced: () => Promise<string[]>): Promise<void> {
    const isUnknown = ({ value }: Stored) => value !== null && hasMarker(value) && !this.#decoderOf(value);
    if (records.some(isUnknown)) this.learn(await announced());
  }

  async readAll(records: readonly Stored[], announced: () => Promise<string[]>): Promise<(Meaning | Unreadable)[]> {
    await this.learnFor(records, announced);
    return records.map(({ value }) => this.read(value));
  }

  /** If the value cannot be read, this returns the `Unreadable` instead of throwing it. */
  read(bytes: Buffer | null): Meaning | Unreadable {
    if (bytes?.length === 0) return new Unreadable("foreign", "the value is empty, or its batch cannot be unpacked");
    if (!bytes || !hasMarker(bytes))
      return new Unreadable("foreign", "the value is not Avro in single-object encoding");
    const known = this.#decoderOf(bytes);
    if (!known) return new Unreadable("unknown", "the value's schema is unknown, or not compatible with ours");
    try {
      return known.decode(bytes);
    } catch (error) {
      return error instanceof Unreadable ? error : new Unreadable("corrupt", "the value does not fit its schema");
    }
  }

  #decoderOf(bytes: Buffer): Decoder<Meaning> | undefined {
    const low = bytes.readInt32LE(2);
    const high = bytes.readInt32LE(6);
    for (const known of this.#decoders) if (known.low === low && known.high === high) return known;
    if (this.#released.length === 0) return undefined;
    this.learn(this.#released.splice(0).map(schemaText));
    return this.#decoderOf(bytes);
  }
}

function decoder<Meaning>(writer: Schema<never>, { schema, meaning }: Form<Meaning>): Decoder<Meaning> {
  const checkBounds = boundsCheck(writer.type);
  const resolver = writer === schema ? undefined : (schema.type.createResolver(writer.type) as never);
  return {
    low: writer.header.readInt32LE(2),
    high: writer.header.readInt32LE(6),
    decode(bytes) {
      checkBounds?.(bytes, HEADER_BYTES);
      const { value, offset } = schema.type.decode(bytes, HEADER_BYTES, resolver);
      if (offset !== bytes.length) throw new RangeError("the value is cut short, or has bytes left over");
      return meaning(value as never);
    },
  };
}

interface Stored {
  readonly offset: number;
  readonly value: Buffer | null;
}

export const rejectionOf = (why: Unreadable, topic: string, partition: number, { offset }: Stored): Rejection =>
  rejected({ what: "record", file: `${topic}/${partition}`, line: offset, reason: why.message });
