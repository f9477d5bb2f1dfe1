import { execFileSync } from "node:child_process";
import { statSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { launchBrowser } from "../../test/support/browser.ts";
import { assertAgree, WITHOUT_RIDERS } from "../agreement.ts";
import { type Case, type Figure, peakMemory, timeRatio } from "../findings.ts";
import { race } from "../race.ts";
import { duckDb, installPeers, ours, peerFile } from "../runners.ts";

export const newYork = (trips: () => number): Case => ({
  title: "A simulated month of New York, against DuckDB",
  async run(workspace) {
    const file = `${workspace.newLane().out}.zip`;
    execFileSync("python3", [peerFile("make-new-york.py"), String(trips()), file]);
    const peer = duckDb(file, "with-duckdb-lyft.py");
    const [us, them] = await race(workspace, [ours("bicistream", file), ...(peer ? [peer] : [])]);
    const figures = [{ ...peakMemory(us), atMost: 700 }, ...(await reportFigures(join(us.out, "report.html")))];
    if (!them) return { standings: [us], figures, skipped: [`DuckDB, which needs ${installPeers}`] };
    assertAgree(us, them, WITHOUT_RIDERS);
    return { standings: [us, them], figures: [{ ...timeRatio(us, them), atMost: 2 }, ...figures] };
  },
});

async function reportFigures(report: string): Promise<Figure[]> {
  const browser = await launchBrowser();
  try {
    const page = await browser.newPage();
    const startMs = performance.now();
    await page.goto(pathToFileURL(report).href);
    await page.locator("#busiest").waitFor();
    return [
      { what: "The report opens in", value: (performance.now() - startMs) / 1000, unit: " s", atMost: 3 },
      { what: "The report's size", value: statSync(report).size / 1e6, unit: " MB", atMost: 5 },
    ];
  } finally {
    await browser.close();
  }
}
