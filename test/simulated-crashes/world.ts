/** A seeded stand-in for a broker and for fate, around the real processor and sink code. */
import { Vitals } from "../../domain/vitals.ts";
import { TransactionLost } from "../../kafka/transaction.ts";
import { PartitionTask } from "../../processors/partition-task.ts";
import { eventReader } from "../../schemas/events.ts";
import { PaneFollower } from "../../sinks/topics/pane-follower.ts";
import { TopicSink } from "../../sinks/topics/topic-sink.ts";
import { calendar, newTotals, settingsWith, unpack } from "../support/core.ts";
import { seeded } from "../support/trips.ts";

const never = new Promise(() => {});
const settle = () => new Promise(setImmediate);
const values = eventReader();
const silent = { debug() {}, info() {}, warn() {}, error() {} };
export const levels = { alertAt: 2 };

export class World {
  /** Each key's last value, by topic. */
  outputs = { results: new Map(), alerts: new Map(), rejected: new Map() };
  /** Which faults struck at which steps. */
  struck = new Set<string>();
  partitions;
  totals;
  #random;
  #odds;
  #expires;
  /** Requests on their way. Any of them may be the next to arrive. */
  #pending = [];
  #sinkOffsets;
  #failure;

  /** `movements` holds each partition's values. `odds` is the chance of a fault at each step. */
  constructor(movements, { seed = 0, odds = 0, expires = false }) {
    [this.#random, this.#odds, this.#expires] = [seeded(seed), odds, expires];
    this.partitions = movements.map((log) => ({
      log,
      visible: 0,
      panes: [],
      committed: undefined,
      epoch: 0,
      open: null,
      owner: null,
    }));
    this.#sinkOffsets = movements.map(() => 0);
  }

  async run() {
    for (const partition of this.partitions.keys()) this.#startProcessor(partition);
    this.#startSink();
    for (await settle(); ; await settle()) {
      if (this.#failure) throw this.#failure;
      const ready = this.#pending.filter((request) => request.ready());
      const awake = ready.filter(({ process }) => !process.frozen || this.#random.chance(0.15));
      const growing = this.partitions.filter(({ log, visible }) => visible < log.length);
      if (growing.length > 0 && (ready.length === 0 || this.#random.chance(0.2))) {
        const partition = this.#random.pick(growing);
        partition.visible = Math.min(partition.log.length, partition.visible + 1 + this.#random.below(25));
      } else if (ready.length > 0) this.#deliver(this.#random.pick(awake.length > 0 ? awake : ready));
      else return this;
    }
  }

  #deliver(request) {
    const { process, step, effect, resolve, reject } = request;
    this.#pending.splice(this.#pending.indexOf(request), 1);
    if (process.dead) return;
    const fault = !process.frozen && this.#random.chance(this.#odds) && this.#random.pick(process.faults(step));
    if (fault) this.struck.add(`${fault} ${step}`);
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

  #asker(process) {
    return (step, effect, ready = () => true) =>
      new Promise((resolve, reject) => this.#pending.push({ process, step, effect, ready, resolve, reject }));
  }

  #reader(ask, step, records, end, from) {
    const reader = {
      position: from,
      end: 0,
      nextBatches: async () => [await reader.next()],
      next: () =>
        ask(
          step,
          () => {
            const some = records().slice(
              reader.position,
              Math.min(end(), reader.position + 1 + this.#random.below(40)),
            );
            const found = some.map((value, i) => ({ offset: reader.position + i, key: null, value }));
            Object.assign(reader, { position: reader.position + some.length, end: end() });
            return found;
          },
          () => reader.position < end(),
        ),
    };
    return reader;
  }

  #startProcessor(index) {
    const partition = this.partitions[index];
    const process = {
      faults: (step) => [
        "dies before",
        "dies after",
        "freezes before",
        ...(/^send|^commit/.test(step) ? ["loses the reply to"] : []),
      ],
      succeed: () => {
        if (this.#expires && this.#random.chance(0.3)) partition.committed = undefined;
        this.#startProcessor(index);
      },
    };
    partition.owner = process;
    const ask = this.#asker(process);
    const fence = () => {
      const epoch = ++partition.epoch;
      partition.open = { panes: [], offset: undefined };
      const step = (name, effect) => (argument, _topic, offset) =>
        ask(name, () => {
          if (epoch !== partition.epoch) throw new TransactionLost("fenced");
          effect(offset ?? argument);
        });
      return {
        send: step("send panes", (outbox) =>
          partition.open.panes.push(...unpack(outbox)[0][2].map(({ value }) => value)),
        ),
        sendOffset: step("send checkpoint", (offset) => Object.assign(partition.open, { offset })),
        commit: step("commit", () => {
          partition.panes.push(...partition.open.panes.splice(0));
          partition.committed = partition.open.offset;
        }),
      };
    };
    const access = {
      confirmOwnership: () => (partition.owner === process ? ask("heartbeat", () => {}) : never),
      fence: () => ask("fence", fence),
      committed: () => ask("read checkpoint", () => partition.committed),
      reader: (from) =>
        this.#reader(
          ask,
          "read movements",
          () => partition.log,
          () => partition.visible,
          from,
        ),
      schemas: async () => [],
    };
    const options = {
      partition: index,
      group: "",
      movementsTopic: "movements",
      panesTopic: "panes",
      calendar,
      values,
      log: silent,
    };
    const task = new PartitionTask(access, { ...options, settings: settingsWith(), vitals: new Vitals() });
    task.run(new AbortController().signal).catch((error) => (this.#failure = error));
  }

  #startSink() {
    const process = {
      faults: (step) => ["dies before", "dies after", ...(step === "publish" ? ["dies during"] : [])],
      succeed: () => this.#startSink(),
    };
    const ask = this.#asker(process);
    const partitions = this.partitions.length;
    const ends = () => this.partitions.map(({ panes }) => panes.length);
    const panes = {
      topic: { name: "panes", partitions },
      reader: (i) =>
        this.#reader(
          ask,
          "read panes",
          () => this.partitions[i].panes,
          () => ends()[i],
          0,
        ),
      ends: async () => ends(),
      schemas: async () => [],
    };
    const publish = (outbox, cutShort) => {
      for (const [topic, , records] of unpack(outbox)) {
        for (const { key, value } of records.slice(0, cutShort ? this.#random.below(records.length + 1) : undefined)) {
          if (value) this.outputs[topic].set(key, value);
          else this.outputs[topic].delete(key);
        }
      }
    };
    const outputs = {
      topics: Object.fromEntries(Object.keys(this.outputs).map((name) => [name, { name, partitions: 2 }])),
      send: (outbox) => ask("publish", (cutShort) => publish(outbox, cutShort)),
      // Asked as a step, so that a successor begins only once its predecessor's last request has taken effect.
      committed: () => ask("read offsets", () => this.#sinkOffsets),
      commit: (offsets) => ask("commit offsets", () => (this.#sinkOffsets = offsets)),
      storedAlerts: () => ask("read alerts", () => new Map(this.outputs.alerts)),
    };
    const totals = newTotals({ partitions, levels });
    this.totals = totals;
    const live = async () => {
      const follower = new PaneFollower(panes, totals, new Vitals());
      const sink = await TopicSink.resume(outputs, follower);
      let changed = true;
      follower.follow(() => (changed = true)).catch((error) => (this.#failure = error));
      for (;;) {
        await ask(
          "rest",
          () => (changed = false),
          () => changed,
        );
        await sink.publish();
      }
    };
    live().catch((error) => (this.#failure = error));
  }
}
