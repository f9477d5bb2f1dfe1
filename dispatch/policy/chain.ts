/** A round lets at most one rider come, so it must be short enough for that to be near the truth. */
const MOST_RIDERS_PER_ROUND = 0.5;

/**
 * Takes the expected failures of each stock, from 0 to all docks, one span of time back. This is a birth-death chain, as
 * in Raviv and Kolka (2013): a rental at 0 bikes fails, and so does a return at the last stock.
 *
 * `rentals` and `returns` are the riders expected in the span, and `weight` is what a failure in it counts for.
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
