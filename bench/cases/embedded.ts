import { assertAgree } from "../agreement.ts";
import { type Case, peakMemory, timeRatio } from "../findings.ts";
import { race } from "../race.ts";
import { duckDb, installPeers, ours, spark } from "../runners.ts";

export const againstDuckDb: Case = {
  title: "Embedded, against DuckDB",
  async run(workspace) {
    const file = await workspace.trips("month");
    const peer = duckDb(file);
    const [us, them] = await race(workspace, [ours("bicistream", file), ...(peer ? [peer] : [])], { warmUps: 1 });
    const memory = { ...peakMemory(us), atMost: 300 };
    if (!them) return { standings: [us], figures: [memory], skipped: [`DuckDB, which needs ${installPeers}`] };
    assertAgree(us, them);
    return { standings: [us, them], figures: [{ ...timeRatio(us, them), atMost: 2 }, memory] };
  },
};

export const againstSpark: Case = {
  title: "Embedded, against Spark",
  needsJava: true,
  async run(workspace) {
    const file = await workspace.trips("month");
    const peer = spark(file);
    if (!peer) return { skipped: [`Spark, which needs ${installPeers}`] };
    const [us, them] = await race(workspace, [ours("bicistream", file), peer]);
    assertAgree(us, them);
    return { standings: [us, them], figures: [{ ...timeRatio(them, us), atLeast: 20 }] };
  },
};
