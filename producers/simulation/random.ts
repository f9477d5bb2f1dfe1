/** Uniform in [0, 1), from a seed. */
export type Random = () => number;

/** Draws an index with a chance in proportion to its weight. */
export function weighted(random: Random, weights: readonly number[]): () => number {
  let total = 0;
  const cumulative = Float64Array.from(weights, (weight) => {
    total += weight;
    return total;
  });
  return () => {
    const drawn = random() * total;
    let low = 0;
    let high = cumulative.length - 1;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (cumulative[middle]! > drawn) high = middle;
      else low = middle + 1;
    }
    return low;
  };
}

export const below = (random: Random, limit: number): number => Math.floor(random() * limit);
