import { appendFileSync, existsSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { type Command, start, until } from "../support/cli.ts";
import type { seeded } from "../support/trips.ts";
import type { Brokers } from "./brokers.ts";
import type { Journal } from "./journal.ts";

const PROCESSORS = 3;
const SESSION_TIMEOUT_S = 3;
const LONGEST_CALM_MS = 300_000;
/** What a stage says when Kafka has lost records and the stage that could send them again is not running. */
const ASKS_TO_RUN_AGAIN = /Kafka has lost/;

export interface Setting {
  brokers: Brokers;
  journal: Journal;
  random: ReturnType<typeof seeded>;
  name: string;
  /** The producer's command. */
  producer: (string | number)[];
  /** More options for the processors, and for the sink. */
  process?: (string | number)[];
  sink?: (string | number)[];
  /** If this is given, the producer is started again with its command each time that it succeeds. */
  nextProducer?(): (string | number)[];
  /** For a source whose stages never end: stops the source, and returns a test of whether the files are final. */
  endSource?(): Promise<() => boolean>;
  /** The folder for the results and every stage's log. */
  folder: string;
  /** After this many faults, the stages are left to finish. */
  faults: number;
  /** The mean time between two faults. */
  gapMs: number;
  /** The share of faults that strike brokers. */
  brokerShare: number;
}

interface Stage {
  role: string;
  args: (string | number)[];
  command?: Command;
  frozen?: boolean;
  /** It found no broker, and is started again when they are back. */
  waiting?: boolean;
}

/** One source under faults. The seed fixes their kinds, targets and pauses, but not what they interrupt. */
export class Storm {
  readonly #stages: Stage[];
  readonly #aftermath: Promise<unknown>[] = [];
  #failure: Error | undefined;
  #isOver = false;

  constructor(private readonly setting: Setting) {
    const { producer, process = [], sink = [], folder, endSource } = setting;
    const stage = (...command) => this.#stageOf(...command);
    const ending = endSource ? [] : ["--until-done"];
    this.#stages = [
      stage(...producer),
      stage("sink", "--out", join(folder, "results"), ...sink, ...ending),
      ...Array.from({ length: PROCESSORS }, () =>
        stage("process", ...process, ...ending, "--session-timeout", SESSION_TIMEOUT_S),
      ),
    ];
  }

  #stageOf(role: string, ...own: (string | number)[]): Stage {
    const { brokers, name } = this.setting;
    return { role, args: [role, ...own, "--brokers", brokers.cluster.brokers, "--name", name] };
  }

  /** Throws if a stage that was not killed ends with anything but success, or if they never end. */
  async run(): Promise<void> {
    const { random, journal, faults, gapMs, folder } = this.setting;
    const isAlive = () => this.#stages.some(({ command, waiting }) => command?.alive || waiting);
    this.#startEnded();
    await until("the first results are written", () => existsSync(join(folder, "results", "summary.json")), 120_000);
    while (journal.faults.length < faults && isAlive() && !this.#failure) {
      if (await this.#strike()) await sleep(gapMs / 4 + random.below(1.5 * gapMs));
      else await sleep(50);
    }
    await Promise.all(this.#aftermath);
    const isFinal = this.#failure ? undefined : await this.setting.endSource?.();
    for (const calmMs = Date.now(); isAlive() && !isFinal?.() && !this.#failure; await sleep(250)) {
      if (Date.now() - calmMs <= LONGEST_CALM_MS) continue;
      if (!isFinal) throw new Error("The stages are stuck");
      break;
    }
    this.#isOver = true;
    await Promise.all(this.#stages.map(({ command }) => command?.alive && command.stop()));
    if (this.#failure) throw this.#failure;
  }

  /** What a user does after a power cut: the same commands again. */
  #startEnded(): void {
    for (const stage of this.#stages) if (!stage.command?.alive) this.#start(stage);
  }

  #start(stage: Stage): void {
    const { brokers, folder, journal } = this.setting;
    const beganMs = Date.now();
    const command = start(stage.args);
    stage.command = command;
    stage.frozen = false;
    stage.waiting = false;
    command.child.stderr.on("data", (text) => appendFileSync(join(folder, `${stage.role}.log`), text));
    void command.exited.then((code) => {
      journal.noteMends(stage.role, command.logs);
      const next = code === 0 && stage === this.#stages[0] && !this.#isOver && this.setting.nextProducer?.();
      if (next && stage.command === command) this.#start(Object.assign(stage, this.#stageOf(...next)));
      if (code === 0 || code === "SIGKILL" || (this.#isOver && stage.role === "replay")) return;
      if (
        stage.role !== "watch" &&
        command.logs.at(-1)?.code === "BROKER_UNREACHABLE" &&
        brokers.wereMostDownSince(beganMs)
      ) {
        stage.waiting = true;
        void brokers.restored.then(() => stage.waiting && this.#start(stage));
        return;
      }
      const said = command.logs.at(-1)?.msg ?? "";
      const [, topic, partition] = /(\S+), partition (\d+)/.exec(said.replace("(", "")) ?? [];
      if (!ASKS_TO_RUN_AGAIN.test(said))
        this.#failure ??= new Error(`${stage.role} ended with ${code}:\n${command.stderr.slice(-2000)}`);
      else {
        journal.noteMends(stage.role, [
          { ...command.logs.at(-1), mend: "run again", topic, partition: Number(partition) },
        ]);
        this.#startEnded();
      }
    });
  }

  /** A producer that never ends is struck as often as all the processors together. */
  get #targets(): Stage[] {
    return this.#stages.flatMap((stage) =>
      this.setting.endSource && stage === this.#stages[0] ? Array(PROCESSORS).fill(stage) : stage,
    );
  }

  /** Tells whether a fault struck. */
  async #strike(): Promise<boolean> {
    const { random, brokers, journal, gapMs, brokerShare, name } = this.setting;
    const [kind, stage, pauseMs] = [random.next(), random.pick(this.#targets), 200 + random.below(6 * gapMs)];
    if (kind < brokerShare) {
      if (brokers.isBusy) return false;
      const striking = brokers.strike(random, journal, name, pauseMs).then((hasCut) => hasCut && this.#startEnded());
      this.#aftermath.push(striking.catch((error) => (this.#failure ??= error)));
      return true;
    }
    const { command } = stage;
    if (stage.frozen || !command?.alive) return false;
    if (kind < brokerShare + 0.4 * (1 - brokerShare)) {
      stage.frozen = command.child.kill("SIGSTOP");
      journal.noteFault(`freeze of ${stage.role}`);
      const thaw = () => {
        command.child.kill("SIGCONT");
        stage.frozen = false;
      };
      this.#aftermath.push(sleep(pauseMs).then(thaw));
      return true;
    }
    if ((await command.stop("SIGKILL")) !== "SIGKILL") return false;
    journal.noteFault(`kill -9 of ${stage.role}`);
    if (stage.command === command) this.#start(stage);
    return true;
  }
}
