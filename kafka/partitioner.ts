const MIX = 0x5bd1e995;

/** Where Java's default partitioner puts this key. kafkajs's murmur2 gives the same, but slowly, in BigInts. */
export function partitionFor(key: Buffer, partitions: number): number {
  const { length } = key;
  let hash = 0x9747b28c ^ length;
  let at = 0;
  for (; at + 4 <= length; at += 4) {
    const word = Math.imul(key.readInt32LE(at), MIX);
    hash = Math.imul(hash, MIX) ^ Math.imul(word ^ (word >>> 24), MIX);
  }
  if (at < length) hash = Math.imul(hash ^ key.readUIntLE(at, length - at), MIX);
  hash = Math.imul(hash ^ (hash >>> 13), MIX);
  return ((hash ^ (hash >>> 15)) & 0x7fffffff) % partitions;
}
