/** A seeded simulation of a broker and of faults, around the real code of the three stages. */
import { TransactionLost } from "../../kafka/transaction.ts";
import { Disk } from "../support/stores.ts";
import { seeded, times } from "../support/trips.ts";
import { Log } from "./log.ts";
import { startProcessor, startReplay, startSink } from "./stages.ts";

const settle = () => new Promise(setImmediate);
const HARMS = ["cuts the tail of", "damages a batch of", "repeats records of"];
/** After this many, the broker changes no more committed records. So every simulation ends. */
const MOST_BETRAYALS = 6;

export class World {
  /** Each key's last value, by topic. */
  outputs = { results: new Map(), alerts: new Map(), rejected: new Map(), windows: new Map() };
  /** Which faults struck at which steps. */
  struck = new Set<string>();
  partitions;
  /** The totals of the newest sink. */
  follower;
  /** Every record of the output topics. */
  outputLogs = { results: [], alerts: [], rejected: [], windows: [] };
  /** The replays' records in the control topic. Each change makes a new list. */
  records = [];
  /** Gets the totals whenever the sink would show them. */
  onShown = (_totals) => {};
  /** The folder of the sink's store. The code that makes a world must remove it. */
  disk = new Disk();
  random;
  #odds;
  #betrayals;
  #processorFaults = 0;
  /** Requests on their way. Any of them may be the next to arrive. */
  #pending = [];
  #failure;

  /**
   * `script` lists the replays in the order of their commands, each with its `id`, `facts` and `replaces`. `odds` is the
   * chance of a fault at each step. With `betrays`, the broker also changes what was committed.
   */
  constructor(
    readonly script,
    { seed = 0, odds = 0, betrays = false, partitions = 2 },
  ) {
    [this.random, this.#odds, this.#betrayals] = [seeded(seed), odds, betrays ? MOST_BETRAYALS : 0];
    this.partitions = times(partitions, (i) => ({
      movements: new Log("movements", i, this.random),
      panes: new Log("panes", i, this.random),
      /** Every one that was committed, the newest last. */
      checkpoints: [],
      request: null,
      epoch: 0,
      open: [],
      owner: null,
    }));
    this.partitions[0].movements.append([{ key: null, value: Buffer.from("not ours"), header: () => null }]);
  }

  /** Whenever all stages are idle, it runs the same commands again, as a user would, until that changes nothing. */
  async run() {
    for (const partition of this.partitions.keys()) startProcessor(this, partition);
    startSink(this);
    const harmsFolded = this.#betrayals > 0 && this.random.chance(0.3);
    for (let before = "", calm = 0, rounds = 0; calm < 2; rounds++) {
      if (rounds > 50) throw new Error("It never comes to an end");
      startReplay(this);
      await this.#runUntilQuiet();
      if (rounds === 0 && harmsFolded) this.#harmFolded();
      for (const request of this.#pending) request.ready = () => true;
      await this.#runUntilQuiet();
      this.#requestLostPanes();
      // A round in which a processor met a fault is not calm, since its work is then left for the next idle moment.
      const now = JSON.stringify([
        this.#betrayals,
        this.#processorFaults,
        this.partitions.map((p) => [p.panes.entries.length, p.checkpoints.length, p.request]),
      ]);
      [before, calm] = [now, now === before ? calm + 1 : 0];
    }
    return this;
  }

  /** Adds or updates a replay's record. What it has reached, it keeps. */
  note({ id, replaces = [] }, reached) {
    const known = this.records.find((record) => record.id === id);
    const record = {
      id,
      replaces,
      replacedOffsets: [],
      hours: [],
      published: 0,
      ended: false,
      ...known,
      ...(!known?.sent && reached),
    };
    this.records = [...this.records.filter((other) => other !== known), record];
  }

  /** Whether the broker changes committed records at this step. */
  betrays(fault: string, odds = 0.08) {
    if (this.#betrayals === 0 || !this.random.chance(odds)) return false;
    this.#betrayals--;
    this.struck.add(fault);
    return true;
  }

  asker(process) {
    return (step, effect, ready = () => true) =>
      new Promise((resolve, reject) => this.#pending.push({ process, step, effect, ready, resolve, reject }));
  }

  fail = (error) => {
    this.#failure = error;
  };

  async #runUntilQuiet() {
    for (await settle(); ; await settle()) {
      if (this.#failure) throw this.#failure;
      this.#harm();
      const ready = this.#pending.filter((request) => request.ready());
      if (ready.length === 0) return;
      const awake = ready.filter(({ process }) => !process.frozen || this.random.chance(0.15));
      this.#deliver(this.random.pick(awake.length > 0 ? awake : ready));
    }
  }

  #harm() {
    if (this.#betrayals === 0) return;
    const [partition, harm] = [this.random.pick(this.partitions), this.random.pick(HARMS)];
    for (const log of [partition.movements, partition.panes])
      if (this.betrays(`${harm} ${log.topic}`, 0.01)) log.harm(harm);
    if (this.betrays("cuts the tail of the offsets", 0.005))
      partition.checkpoints.splice(this.random.below(partition.checkpoints.length + 1));
    if (!this.betrays("cuts the power", 0.005)) return;
    for (const log of [partition.movements, partition.panes]) log.harm("cuts the tail of");
  }

  /** The new processor sends the damaged panes again, perhaps in a longer span. That seldom happens by chance. */
  #harmFolded() {
    const [partition] = this.partitions;
    partition.panes.harm("damages a batch of");
    partition.checkpoints.splice(this.random.below(partition.checkpoints.length));
    startProcessor(this, 0);
  }

  /** What `GapWatcher` does through the control topic. */
  #requestLostPanes() {
    for (const [i, partition] of this.partitions.entries()) {
      const checkpoint = partition.checkpoints.at(-1);
      if (checkpoint && !this.follower.includes(i, checkpoint.panes.coverage))
        partition.request = `${checkpoint.request}+`;
    }
  }

  #deliver(request) {
    const { process, step, effect, resolve, reject } = request;
    this.#pending.splice(this.#pending.indexOf(request), 1);
    if (process.dead) return;
    const fault = !process.frozen && this.random.chance(this.#odds) && this.random.pick(process.faults(step));
    if (fault) this.struck.add(`${fault} ${step}`);
    if (fault && this.partitions.some(({ owner }) => owner === process)) this.#processorFaults++;
    if (fault === "freezes before") {
      process.frozen = true;
      this.#pending.push(request);
      return process.succeed();
    }
    if (String(fault).startsWith("dies")) {
      process.dead = true;
      process.succeed();
    }
    try {
      const reply = fault === "dies before" ? undefined : effect(fault === "dies during");
      if (fault === "loses the reply to") reject(new TransactionLost("no reply"));
      else if (!process.dead) resolve(reply);
    } catch (error) {
      if (!process.dead) reject(error);
    }
  }
}
