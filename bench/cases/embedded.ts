import { execFileSync } from "node:child_process";
import { assertAgree, WITHOUT_RIDERS } from "../agreement.ts";
import { type Case, peakMemory, timeRatio } from "../findings.ts";
import { race } from "../race.ts";
import { duckDb, installPeers, ours, peerFile, spark } from "../runners.ts";
import type { Workspace } from "../workspace.ts";

interface Contest {
  readonly title: string;
  readonly input: (workspace: Workspace) => Promise<string>;
  readonly options?: string[];
  /** DuckDB's script, in `peers/`. */
  readonly script: string;
  /** The results to compare, if not all that `queries.sql` names. */
  readonly compared?: string[];
  readonly mostTimes: number;
  readonly mostMb?: number;
}

const againstDuckDb = ({ title, input, options = [], script, compared, mostTimes, mostMb }: Contest): Case => ({
  title: `${title}, against DuckDB`,
  async run(workspace) {
    const file = await input(workspace);
    const peer = duckDb(file, script);
    const [us, them] = await race(workspace, [ours("bicistream", file, ...options), ...(peer ? [peer] : [])], {
      warmUps: 1,
    });
    const memory = { ...peakMemory(us), atMost: mostMb };
    if (!them) return { standings: [us], figures: [memory], skipped: [`DuckDB, which needs ${installPeers}`] };
    assertAgree(us, them, compared);
    return { standings: [us, them], figures: [{ ...timeRatio(us, them), atMost: mostTimes }, memory] };
  },
});

const monthAsCsv = (layout: "emt" | "lyft") => async (workspace: Workspace) => {
  const file = `${workspace.newLane().out}.csv`;
  execFileSync("python3", [peerFile("make-csv.py"), layout, await workspace.trips("month"), file]);
  return file;
};

export const json = againstDuckDb({
  title: "A month of EMT's JSON",
  input: (workspace) => workspace.trips("month"),
  script: "with-duckdb.py",
  mostTimes: 1.4,
  mostMb: 250,
});

export const emtCsv = againstDuckDb({
  title: "A month of EMT's CSV",
  input: monthAsCsv("emt"),
  script: "with-duckdb-emt.py",
  compared: WITHOUT_RIDERS,
  mostTimes: 2,
});

export const lyftCsv = againstDuckDb({
  title: "A month of Lyft's CSV",
  input: monthAsCsv("lyft"),
  script: "with-duckdb-lyft.py",
  compared: WITHOUT_RIDERS,
  mostTimes: 2,
});

export const windows = againstDuckDb({
  title: "A month with two windows",
  input: (workspace) => workspace.trips("timed"),
  options: ["--system", "BiciMAD", "--window", "15m", "--window", "60m/5m"],
  script: "with-duckdb-windows.py",
  compared: ["station-hours", "windows/15m", "windows/60m-5m"],
  mostTimes: 1,
  mostMb: 400,
});

export const stock = againstDuckDb({
  title: "A month of stock",
  input: (workspace) => workspace.stock(),
  script: "with-duckdb-stock.py",
  compared: ["stock-hours", "outages", "tables/service"],
  mostTimes: 2,
});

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
