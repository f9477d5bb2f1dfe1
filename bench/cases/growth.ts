import { assertAgree } from "../agreement.ts";
import { type Case, peakMemory, timeRatio } from "../findings.ts";
import { race } from "../race.ts";
import { duckDb, installPeers, ours } from "../runners.ts";
import type { Input } from "../workspace.ts";

export const tenfold = growth("Ten times the trips", "tenfold", 11);
export const year = growth("Twelve months", "year", 13);

function growth(title: string, input: Input, atMost: number): Case {
  return {
    title,
    async run(workspace) {
      const [month, file] = [await workspace.trips("month"), await workspace.trips(input)];
      const [small, large] = await race(workspace, [ours("one month", month), ours(title.toLowerCase(), file)]);
      const figures = [
        { ...timeRatio(large, small), atMost },
        { ...peakMemory(large), atMost: 1000 },
      ];
      const peer = duckDb(file);
      if (!peer) return { standings: [small, large], figures, skipped: [`the check by DuckDB: ${installPeers}`] };
      const [witness] = await race(workspace, [peer], { runs: 1 });
      assertAgree(large, witness);
      return { standings: [small, large, { ...witness, label: `${witness.label}, ${large.label}, one run` }], figures };
    },
  };
}
