/** The three stages, as simulated processes. Each is replaced when it dies. */

import { BEGINNING } from "../../control/standing.ts";
import { Facts } from "../../domain/facts.ts";
import { Vitals } from "../../domain/vitals.ts";
import { LostTail } from "../../kafka/offsets.ts";
import { Outbox } from "../../kafka/outbox.ts";
import { TransactionLost } from "../../kafka/transaction.ts";
import { PartitionTask } from "../../processors/partition-task.ts";
import { audit } from "../../producers/kafka/publisher.ts";
import { SpanRouter } from "../../producers/kafka/span-router.ts";
import { eventReader } from "../../schemas/events.ts";
import { ownOutlets } from "../../sinks/topics/outlets.ts";
import { TopicSink } from "../../sinks/topics/topic-sink.ts";
import { OtherReplays, PaneFollower, StaleFold } from "../../state/panes/pane-follower.ts";
import { calendar, lastTick, newTotals, settingsWith, tick, unpack } from "../support/core.ts";
import { HOUR } from "../support/trips.ts";
import { recordsIn } from "./log.ts";

const never = new Promise(() => {});
const values = eventReader();
const log = { debug() {}, info() {}, warn() {}, error() {} };
export const levels = { alertAt: 2 };
export const settings = { ...settingsWith(), windows: ["15m", "60m-30m"] };
export const FROM = Date.parse("2019-10-26T16:00Z");

/** A broker may turn a commit into an abort, for all of a transaction's records on a partition or for the first ones. */
function commit(world, partition, records) {
  const lost = world.betrays(`loses a commit of ${partition.topic}`) ? 1 + world.random.below(2 * records.length) : 0;
  partition.append(records.slice(0, lost), true);
  partition.append(records.slice(lost));
}

/**
 * Sends what the topic lacks of each replay that stands. The ticks come at other places each time, as in a paced
 * replay.
 */
export function startReplay(world) {
  const { random, partitions } = world;
  const process = { faults: () => ["dies before", "dies after"], succeed: () => startReplay(world) };
  const ask = world.asker(process);
  const publish = async (replay) => {
    const { id } = replay;
    const options = { id, from: [], writer: null, log };
    const held = await Promise.all(partitions.map(({ movements }) => audit(movements.seenBy(ask, "audit"), options)));
    if (held.every((coverage) => coverage.isProven(id))) return;
    const router = new SpanRouter({ name: "movements", partitions: partitions.length }, id, held);
    for (const left = [...replay.facts]; left.length > 0; ) {
      const facts = Facts.of(left.splice(0, 1 + random.below(16)));
      const next = tick(FROM + random.below(16) * HOUR, { replay: id, closesAll: random.chance(0.25) });
      if (left.length === 0 && replay.isAbandoned) return;
      const outbox = new Outbox();
      router.route({ facts, tick: left.length > 0 ? next : lastTick({ replay: id }) }, outbox);
      if (outbox.count === 0) continue;
      await ask("send movements", () => {
        for (const [i, { movements }] of partitions.entries()) {
          const records = recordsIn(outbox, "movements", i);
          if (world.betrays("commits an abort of movements"))
            movements.append(records.slice(0, 1 + random.below(2 * records.length)));
          commit(world, movements, records);
        }
        world.note(replay, { published: 1, sent: left.length === 0, ended: left.length === 0 });
      });
    }
  };
  const live = async () => {
    for (const replay of world.script) {
      if (world.records.some(({ replaces }) => replaces.includes(replay.id))) continue;
      await ask("begin", () => world.note(replay, {}));
      await publish(replay);
    }
  };
  live().catch(world.fail);
}

export function startProcessor(world, index) {
  const partition = world.partitions[index];
  const process = {
    faults: (step) => [
      "dies before",
      "dies after",
      "freezes before",
      ...(/^send|^commit/.test(step) ? ["loses the reply to"] : []),
    ],
    succeed: () => startProcessor(world, index),
  };
  partition.owner = process;
  const ask = world.asker(process);
  const fence = () => {
    const epoch = ++partition.epoch;
    const open = partition.open.splice(0);
    partition.panes.append(open, !(open.length > 0 && world.betrays("commits an abort of panes", 0.5)));
    let checkpoint = null;
    const step = (name, effect) => (argument) =>
      ask(name, () => {
        if (epoch !== partition.epoch) throw new TransactionLost("fenced");
        effect(argument);
      });
    return {
      budgetBytes: 300 + world.random.below(6000),
      send: step("send panes", (outbox) => partition.open.push(...recordsIn(outbox, "panes", index))),
      sendCheckpoint: step("send checkpoint", (sent) => (checkpoint = JSON.parse(JSON.stringify(sent)))),
      commit: step("commit", () => {
        commit(world, partition.panes, partition.open.splice(0));
        if (checkpoint) partition.checkpoints.push(checkpoint);
        checkpoint = null;
      }),
    };
  };
  const access = {
    movements: partition.movements.seenBy(ask, "read movements"),
    panes: partition.panes.seenBy(ask, "read back"),
    confirmOwnership: () => (partition.owner === process ? ask("heartbeat", () => {}) : never),
    fence: () => ask("fence", fence),
    checkpoint: () => ask("read checkpoint", () => partition.checkpoints.at(-1) ?? BEGINNING),
    sendCheckpoint: (transaction, checkpoint) => transaction.sendCheckpoint(checkpoint),
    request: () => partition.request,
    schemas: async () => [],
    replays: async () => [],
  };
  const options = {
    settings,
    calendar,
    values,
    sealKey: "seal",
    vitals: new Vitals(),
    log,
  };
  new PartitionTask(access, options).run(new AbortController().signal).catch(world.fail);
}

/** Goes on from the store, which has a cache of one day. */
export function startSink(world, expected = world.records.filter(({ sent, replaces }) => sent && replaces.length > 0)) {
  const { partitions, outputs } = world;
  const process = {
    dead: false,
    faults: (step) => ["dies before", "dies after", ...(step === "publish" ? ["dies during"] : [])],
    succeed: () => startSink(world),
  };
  const ask = world.asker(process);
  const publish = (outbox, cutShort, written) => {
    for (const [topic, , records] of unpack(outbox)) {
      for (const { key, value } of records.slice(0, cutShort ? world.random.below(records.length + 1) : undefined)) {
        if (value) outputs[topic].set(key, value);
        else outputs[topic].delete(key);
        world.outputLogs[topic].push([key, value]);
        written.set(topic, world.outputLogs[topic].length);
      }
    }
  };
  const topics = Object.fromEntries(Object.keys(outputs).map((name) => [name, { name, partitions: 2 }]));
  const accessTo = (outlet, written = new Map()) => ({
    outlet,
    get written() {
      return [...written];
    },
    goOnFrom: async (earlier) => Boolean(earlier.map((entry) => written.set(...entry))),
    async read({ name }, visit) {
      // Asked as a step, so that a successor reads only once its predecessor's last request has taken effect.
      const records = await ask("read outputs", () => world.outputLogs[name].slice(written.get(name)));
      for (const [key, value] of records) visit(key, value);
      written.set(name, (written.get(name) ?? 0) + records.length);
    },
    send: (outbox) => ask("publish", (cutShort) => publish(outbox, cutShort, written)),
    commit: () => ask("commit offsets", () => {}),
  });
  const panes = {
    partitions: partitions.map(({ panes }) => panes.seenBy(ask, "read panes")),
    log,
    schemas: async () => [],
  };
  const totals = newTotals({ settings, partitions: partitions.length, levels, store: world.disk.open() });
  if (totals.version > 0) world.struck.add("the sink goes on from its store");
  const follower = new PaneFollower(panes, totals, new Vitals(), expected);
  world.follower = follower;
  const startOver = (error) => {
    // A dead process may still be on its way to a store that its successor has closed.
    if (process.dead) return;
    if (![LostTail, StaleFold, OtherReplays].some((kind) => error instanceof kind)) return world.fail(error);
    world.struck.add(`the fold starts over after ${error.constructor.name}`);
    process.dead = true;
    world.disk.wipe();
    startSink(world, error.replacements);
  };
  const live = async () => {
    await follower.catchUp();
    follower.noteReplays(world.records);
    const sinks = await Promise.all(ownOutlets(topics).map((outlet) => TopicSink.resume(accessTo(outlet), follower)));
    await follower.catchUp();
    let [changed, records] = [true, world.records];
    follower.follow(() => (changed = true)).catch(startOver);
    for (;;) {
      await ask(
        "rest",
        () => (changed = false),
        () => changed || records !== world.records,
      );
      records = world.records;
      follower.noteReplays(records);
      if (totals.version === 0) continue;
      world.onShown(totals);
      if (world.random.chance(0.3)) totals.checkpoint();
      await Promise.all(sinks.map((sink) => sink.publish()));
    }
  };
  live().catch(startOver);
}
