import { basename } from "node:path";
import { assertAgree } from "../agreement.ts";
import { type Case, peakMemory, timeRatio } from "../findings.ts";
import { type Runner, race } from "../race.ts";
import { duckDb, installPeers, ours } from "../runners.ts";
import type { Input } from "../workspace.ts";

export const tenfold = growth("Ten times the trips", "tenfold", 10, 600);
export const year = growth("Twelve months", "year", 13, 400);

function growth(title: string, input: Input, atMost: number, mostMb: number): Case {
  return {
    title,
    async run(workspace) {
      const [month, file] = [await workspace.trips("month"), await workspace.trips(input)];
      const [small, large] = await race(workspace, [ours("one month", month), ours(title.toLowerCase(), file)]);
      const figures = [
        { ...timeRatio(large, small), atMost },
        { ...peakMemory(large), atMost: mostMb },
      ];
      for (const [input, limit] of workspace.baseline
        ? ([
            [month, 1],
            [file, 1.2],
          ] as const)
        : []) {
        const before: Runner = {
          label: `the baseline on ${basename(input)}`,
          command: ({ out }) => [process.execPath, workspace.baseline!, "run", input, "--out", out],
        };
        figures.push({ ...timeRatio(...(await race(workspace, [ours("this build", input), before]))), atMost: limit });
      }
      const peer = duckDb(file);
      if (!peer) return { standings: [small, large], figures, skipped: [`the check by DuckDB: ${installPeers}`] };
      const [witness] = await race(workspace, [peer], { runs: 1 });
      assertAgree(large, witness);
      return { standings: [small, large, { ...witness, label: `${witness.label}, ${large.label}, one run` }], figures };
    },
  };
}
