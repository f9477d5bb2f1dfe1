import { createRequire } from "node:module";
import avsc, { type Type } from "avsc";

interface Tap {
  readonly buf: Buffer;
  readonly pos: number;
  readLong(): number;
  skipLong(): void;
  skipString(): void;
}
type Skipping = Type & { _skip(tap: Tap): void };

const Tap: new (bytes: Buffer, at: number) => Tap = createRequire(import.meta.url)("avsc/lib/utils").Tap;

/**
 * A check to run before decoding, or null if the type needs none. It throws if an array or map claims more items
 * than there are bytes: avsc would try to allocate them, and running out of memory cannot be caught.
 */
export function boundsCheck(type: Type): ((bytes: Buffer, at: number) => void) | null {
  const types = new Set([type]);
  for (const member of types) for (const part of partsOf(member)) types.add(part);
  const collections = [...types].filter((member) => avsc.Type.isType(member, "array", "map"));
  for (const collection of collections) {
    const item = partsOf(collection)[0] as Skipping;
    const keyed = collection.typeName === "map";
    (collection as Skipping)._skip = (tap) => {
      for (let count = tap.readLong(); count !== 0; count = tap.readLong()) {
        if (count < 0) tap.skipLong();
        if (!(Math.abs(count) <= tap.buf.length - tap.pos)) throw new RangeError("an array is longer than its record");
        for (let left = Math.abs(count); left > 0; left--) {
          if (keyed) tap.skipString();
          item._skip(tap);
        }
      }
    };
  }
  return collections.length === 0 ? null : (bytes, at) => (type as Skipping)._skip(new Tap(bytes, at));
}

function partsOf(type: Type): Type[] {
  const { fields, types, itemsType, valuesType } = type as Type & {
    fields?: { type: Type }[];
    types?: Type[];
    itemsType?: Type;
    valuesType?: Type;
  };
  return fields?.map((field) => field.type) ?? types ?? [itemsType ?? valuesType].filter((part) => part !== undefined);
}
