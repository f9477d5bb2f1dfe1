/** A record's value, given by its place in memory. Making a slice for each movement would cost more than reading it. */
export interface PlacedValue {
  readonly memory: DataView;
  readonly valueAt: number;
  /** It is -1 for a null value. */
  readonly valueLength: number;
}

/** Encoders reuse their buffers, so most values lie in the same memory as the one before. */
let last: { readonly buffer: ArrayBufferLike; readonly memory: DataView } | undefined;

export function placed({ buffer, byteOffset, length }: Uint8Array): PlacedValue {
  if (last?.buffer !== buffer) last = { buffer, memory: new DataView(buffer) };
  return { memory: last.memory, valueAt: byteOffset, valueLength: length };
}
