/** A set of 32-bit ids, as an array in ascending order. It takes a tenth of the memory of a `Set`. */
export type IdSet = Int32Array;

export const NO_IDS: IdSet = new Int32Array(0);

/** Returns a new set, which also has these ids. They may come in any order, and may repeat. */
export function withIds(set: IdSet, ids: Int32Array): IdSet {
  const all = new Int32Array(set.length + ids.length);
  all.set(set);
  all.set(ids, set.length);
  all.sort();
  let size = 0;
  for (let i = 0; i < all.length; i++) if (size === 0 || all[i] !== all[size - 1]) all[size++] = all[i]!;
  return size === all.length ? all : all.subarray(0, size);
}
