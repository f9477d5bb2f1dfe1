import { setTimeout as sleep } from "node:timers/promises";
import type { Cluster } from "../support/broker/jvm.ts";
import { type Command, start } from "../support/cli.ts";
import type { seeded } from "../support/trips.ts";

/** Undisturbed, a month takes a minute. */
const SPEED = 43_200;
const PROCESSORS = 3;
/** After this many faults in one month, the stages are left to finish it. */
const MOST_FAULTS = 60;
const LONGEST_CALM_MS = 300_000;

interface Setting {
  cluster: Cluster;
  random: ReturnType<typeof seeded>;
  name: string;
  file: string;
  out: string;
}

interface Stage {
  role: string;
  args: (string | number)[];
  command: Command;
  frozen: boolean;
}

/** One month's replay under faults. The seed fixes their kinds, targets and gaps; what they interrupt is up to timing. */
export class Storm {
  readonly #struck: string[] = [];
  readonly #stages: Stage[];
  readonly #aftermath: Promise<unknown>[] = [];
  #brokerDown = false;

  constructor(private readonly setting: Setting) {
    const { cluster, name, file, out } = setting;
    const stage = (role: string, ...own: (string | number)[]) => {
      const args = [role, ...own, "--brokers", cluster.brokers, "--name", name];
      return { role, args, command: start(args), frozen: false };
    };
    this.#stages = [
      stage("replay", file, "--speed", SPEED),
      stage("sink", "--out", out, "--until-done"),
      ...Array.from({ length: PROCESSORS }, () => stage("process", "--until-done")),
    ];
  }

  /** Returns the faults that struck. Throws if a stage that was not killed ends with anything but success. */
  async run(): Promise<string[]> {
    const { random } = this.setting;
    await sleep(5000);
    while (this.#struck.length < MOST_FAULTS && this.#stages.some(({ command }) => command.alive)) {
      await this.#strike();
      await sleep(500 + random.below(4000));
    }
    await Promise.all(this.#aftermath);
    const stuck = sleep(LONGEST_CALM_MS, undefined, { ref: false }).then(() => {
      throw new Error(`Stuck:\n${this.#stages.map(({ role, command }) => `${role}\n${command.stderr}`).join("\n")}`);
    });
    await Promise.race([Promise.all(this.#stages.map(({ command }) => command.succeeds())), stuck]);
    return this.#struck;
  }

  async #strike(): Promise<void> {
    const { random } = this.setting;
    const [kind, stage, node, pauseMs] = [
      random.next(),
      random.pick(this.#stages),
      random.below(3),
      500 + random.below(14_000),
    ];
    if (kind < 0.2) return this.#restartBroker(node, pauseMs);
    if (stage.frozen || !stage.command.alive) return;
    if (kind < 0.45) return this.#freeze(stage, pauseMs);
    if ((await stage.command.stop("SIGKILL")) !== "SIGKILL") return;
    this.#struck.push(`kill -9 of ${stage.role}`);
    stage.command = start(stage.args);
  }

  #freeze(stage: Stage, pauseMs: number): void {
    stage.frozen = stage.command.child.kill("SIGSTOP");
    this.#struck.push(`freeze of ${stage.role}`);
    const thaw = () => {
      stage.command.child.kill("SIGCONT");
      stage.frozen = false;
    };
    this.#aftermath.push(sleep(pauseMs).then(thaw));
  }

  /** One at a time, since two of three must be up for a write to count. */
  #restartBroker(node: number, pauseMs: number): void {
    if (this.#brokerDown) return;
    const { cluster } = this.setting;
    const gently = pauseMs % 3 === 0;
    this.#brokerDown = true;
    this.#struck.push(gently ? "restart of a broker" : "kill -9 of a broker");
    const restart = async () => {
      await (gently ? cluster.stopNode(node) : cluster.kill(node));
      await sleep(pauseMs / 4);
      await cluster.startNode(node);
      await sleep(3000);
      this.#brokerDown = false;
    };
    this.#aftermath.push(restart());
  }
}
