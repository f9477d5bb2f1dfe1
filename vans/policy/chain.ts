/** Each round of the loop allows at most one rider, so a round must be short enough for that to be nearly true. */
const MOST_RIDERS_PER_ROUND = 0.5;

/**
 * Moves `failures` back in time by one span. `failures` holds the expected failures for each stock, from 0 bikes to a
 * full station. This is a birth-death chain, as in Raviv and Kolka (2013): a rental fails at an empty station, and a
 * return fails at a full one.
 *
 * `rentals` and `returns` are the riders expected in the span, and `weight` is the weight of a failure in it.
 */
export function stepBack(failures: Float64Array, rentals: number, returns: number, weight: number): void {
  const docks = failures.length - 1;
  const rounds = Math.ceil((rentals + returns) / MOST_RIDERS_PER_ROUND);
  const [rentalChance, returnChance] = [rentals / rounds, returns / rounds];
  for (let round = 0; round < rounds; round++) {
    let withFewer = failures[0]! + weight;
    for (let bikes = 0; bikes <= docks; bikes++) {
      const same = failures[bikes]!;
      const withMore = bikes < docks ? failures[bikes + 1]! : same + weight;
      failures[bikes] = same + rentalChance * (withFewer - same) + returnChance * (withMore - same);
      withFewer = same;
    }
  }
}
