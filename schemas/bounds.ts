import { createRequire } from "node:module";
import type { Type } from "avsc";

/** Types for avsc's internals: its read cursor, and the fields of its types that its declarations leave out. */
interface Tap {
  readonly buf: Buffer;
  readonly pos: number;
  readLong(): number;
  skipLong(): void;
  skipString(): void;
}
interface Shape {
  readonly fields?: readonly { type: Shape }[];
  readonly types?: readonly Shape[];
  readonly itemsType?: Shape;
  readonly valuesType?: Shape;
  _skip(tap: Tap): void;
}

const require = createRequire(import.meta.url);
const Tap: new (bytes: Buffer, at: number) => Tap = require("avsc/lib/utils").Tap;

/**
 * A check to run before decoding, or null if the type needs none. It throws if an array or map claims more items
 * than there are bytes: avsc would try to allocate them, and running out of memory cannot be caught.
 */
export function boundsCheck(type: Type): ((bytes: Buffer, at: number) => void) | null {
  if (!/"type":"(array|map)"/.test(JSON.stringify(type.schema()))) return null;
  return (bytes, at) => skip(type as unknown as Shape, new Tap(bytes, at));
}

function skip(shape: Shape, tap: Tap): void {
  const item = shape.itemsType ?? shape.valuesType;
  if (item) skipItems(item, shape.valuesType !== undefined, tap);
  else if (shape.fields) for (const field of shape.fields) skip(field.type, tap);
  else if (shape.types) skip(shape.types[tap.readLong()]!, tap);
  else shape._skip(tap);
}

function skipItems(item: Shape, keyed: boolean, tap: Tap): void {
  for (let count = tap.readLong(); count !== 0; count = tap.readLong()) {
    // A negative count is followed by the block's size in bytes.
    if (count < 0) tap.skipLong();
    if (!(Math.abs(count) <= tap.buf.length - tap.pos)) throw new RangeError("an array is longer than its record");
    for (let left = Math.abs(count); left > 0; left--) {
      if (keyed) tap.skipString();
      skip(item, tap);
    }
  }
}
