import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { type Cluster, startCluster } from "../test/support/broker/jvm.ts";
import { quiet } from "../test/support/java/toolchain.ts";
import { bicistream, measure } from "./measure.ts";
import type { Lane } from "./race.ts";

const simulations = {
  month: [],
  tenfold: ["--scale", "10"],
  year: ["--days", "365"],
  days: ["--days", "6"],
  timed: ["--timed"],
};
export type Input = keyof typeof simulations;

/** The inputs, folders and broker that the cases share. Each is made when first asked for. */
export class Workspace {
  readonly #folder = mkdtempSync(join(tmpdir(), "bicistream-bench-"));
  #cluster: Cluster | undefined;
  #lanes = 0;

  constructor(
    readonly runs: number,
    /** The length of the simulated live history. */
    readonly days: number,
    /** The `main.js` of another build to race against, if any. */
    readonly baseline: string | undefined,
    private readonly givenFiles: Partial<Record<Input | "stock", string>>,
  ) {}

  async trips(input: Input): Promise<string> {
    return this.givenFiles[input] ?? join(await this.#simulated(input), input === "timed" ? "trips.csv" : "trips.json");
  }

  /** A month of hourly snapshots. */
  async stock(): Promise<string> {
    return this.givenFiles.stock ?? join(await this.#simulated("month"), "stock.json");
  }

  async #simulated(input: Input): Promise<string> {
    const folder = join(this.#folder, input);
    if (!existsSync(folder)) await measure(bicistream("simulate", folder, ...simulations[input]));
    return folder;
  }

  async brokers(): Promise<string> {
    // Unlike the brokers of the tests, this one keeps the JVM's optimising compiler.
    this.#cluster ??= await startCluster({ jvmOptions: ["-Xmx1g", quiet] });
    return this.#cluster.brokers;
  }

  newLane(): Lane {
    const name = `bench-${++this.#lanes}`;
    return { name, out: join(this.#folder, name) };
  }

  /** Call it between cases, so that the broker does not compact one case's topics during the next case. */
  async stopBroker(): Promise<void> {
    await this.#cluster?.stop();
    this.#cluster = undefined;
  }

  async close(): Promise<void> {
    await this.stopBroker();
    rmSync(this.#folder, { recursive: true, force: true });
  }
}
