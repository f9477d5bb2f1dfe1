import { existsSync } from "node:fs";
import { basename, resolve } from "node:path";
import { Argument, Command, InvalidArgumentError } from "commander";
import { hasJava } from "../test/support/java/toolchain.ts";
import { againstSpark, emtCsv, json, lyftCsv, stock, windows } from "./cases/embedded.ts";
import { tenfold, year } from "./cases/growth.ts";
import { help } from "./cases/help.ts";
import { history } from "./cases/history.ts";
import { idle } from "./cases/idle.ts";
import { againstKafkaStreams, stages, workers } from "./cases/kafka.ts";
import { newYork } from "./cases/new-york.ts";
import { paced } from "./cases/paced.ts";
import { replace } from "./cases/replace.ts";
import { restart } from "./cases/restart.ts";
import { routes } from "./cases/routes.ts";
import { script } from "./cases/script.ts";
import type { Case, Findings } from "./findings.ts";
import { hardware, section } from "./markdown.ts";
import { Workspace } from "./workspace.ts";

const cases: Record<string, Case> = {
  embedded: json,
  "emt-csv": emtCsv,
  "lyft-csv": lyftCsv,
  windows,
  stock,
  spark: againstSpark,
  kafka: againstKafkaStreams,
  stages,
  workers,
  tenfold,
  year,
  "new-york": newYork(() => program.opts().newYorkTrips),
  restart,
  replace,
  history,
  paced,
  idle,
  help,
  driver: script("The test driver", "driver.ts"),
  latency: script("Latency", "latency.ts"),
  plan: script("Van plan", "plan.ts"),
  dispatch: script("Planning for a fleet", "dispatch.ts"),
  vans: script("A fleet on the dashboard", "vans-live.ts"),
  routes,
};

const program = new Command("npm run bench --")
  .description("Times whole processes side by side, checks that their results agree, and prints Markdown.")
  .addArgument(new Argument("[cases...]", "default: all").choices(Object.keys(cases)))
  .option("--runs <n>", "timed runs of each process", count, 5)
  .option("--file <file>", "a month of trips as plain JSON Lines, since July 2019 (default: simulated)", existing)
  .option("--tenfold-file <file>", "a month with ten times the trips (default: simulated)", existing)
  .option("--year-file <file>", "twelve months in one file (default: simulated)", existing)
  .option("--timed-file <file>", "a month of trips in the plain table, in Madrid's time (default: simulated)", existing)
  .option("--stock-file <file>", "a month of EMT's snapshots, with no clock change (default: simulated)", existing)
  .option("--days <n>", "of the simulated live history", count, 365)
  .option("--new-york-trips <n>", "of the simulated month of New York", count, 5_000_000)
  .option(
    "--baseline <file>",
    "dist/cli/main.js of another build, to race against in the tenfold, year and restart cases",
    existing,
  )
  .parse();
const { runs, days, baseline, file, tenfoldFile, yearFile, timedFile, stockFile } = program.opts();
if (process.platform !== "linux")
  program.error("The benchmark reads memory and CPU use from /proc, so it needs Linux.");

const files = { month: file, tenfold: tenfoldFile, year: yearFile, timed: timedFile, stock: stockFile };
const workspace = new Workspace(runs, days, baseline, files);
// The inputs are gigabytes, and must not stay behind after Ctrl-C.
for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => workspace.close().then(() => process.exit(1)));

const inputs = Object.entries(files).map(([input, path]) => `${input}: ${path ? basename(path) : "simulated"}`);
console.log(`# Benchmark\n\n${hardware()}.\nRuns of each: ${runs}. Inputs: ${inputs.join(", ")}.\n`);
for (const name of program.args.length > 0 ? program.args : Object.keys(cases)) {
  console.error(`${name}…`);
  console.log(section(cases[name]!.title, await attempt(cases[name]!)));
}
await workspace.close();

/** A case that fails reports no figure. The other cases still run. */
async function attempt({ needsJava, run }: Case): Promise<Findings> {
  if (needsJava && !hasJava()) return { skipped: ["this case, which needs a JDK (17 or later) and Maven"] };
  try {
    return await run(workspace);
  } catch (error) {
    process.exitCode = 1;
    return { text: `**Failed:** ${error instanceof Error ? error.message : error}` };
  } finally {
    await workspace.stopBroker();
  }
}

function count(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError("It must be a whole number above 0.");
  return Number(text);
}

function existing(text: string): string {
  // npm runs scripts in the package's folder, wherever it was called.
  const path = resolve(process.env.INIT_CWD ?? ".", text);
  if (!existsSync(path)) throw new InvalidArgumentError("There is no such file.");
  return path;
}
