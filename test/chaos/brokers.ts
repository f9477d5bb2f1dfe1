/** Three brokers, and the faults that can hit them. */
import { setTimeout as sleep } from "node:timers/promises";
import { batchesOf, cutAt } from "../support/broker/disk.ts";
import { type Cluster, startCluster } from "../support/broker/jvm.ts";
import { quickStart } from "../support/java/toolchain.ts";
import type { seeded } from "../support/trips.ts";
import type { Journal } from "./journal.ts";

const NODES = [0, 1, 2];
const PARTITIONS = 6;
/** The logs that a power cut may shorten, and how many partitions each has. */
const LOGS = { movements: PARTITIONS, panes: PARTITIONS, results: PARTITIONS, alerts: 1, control: 1 };
const MOST_BATCHES_CUT = 12;

const JVM_OPTIONS = [
  ...quickStart,
  "-Xmx400m",
  "-Dorg.slf4j.simpleLogger.showDateTime=true",
  "-Dorg.slf4j.simpleLogger.dateTimeFormat=yyyy-MM-dd'T'HH:mm:ss.SSSXXX",
  // This is where a coordinator says that it skips a marker.
  "-Dorg.slf4j.simpleLogger.log.kafka.coordinator.transaction.TransactionMarkerChannelManager=info",
];

export const BROKER_FAULTS = ["restart", "kill", "freeze", "two", "power"] as const;

export class Brokers {
  /** One fault at a time, though it may take several brokers down. */
  isBusy = false;
  /** Resolves when the brokers that are down now serve again. */
  restored: Promise<unknown> = Promise.resolve();
  /** When a majority of the brokers was last down. */
  #downMs = 0;

  private constructor(
    readonly cluster: Cluster,
    private readonly kinds: readonly string[],
  ) {}

  static async start(kinds: readonly string[]): Promise<Brokers> {
    const properties = { "num.network.threads": "1", "num.io.threads": "4", "background.threads": "2" };
    return new Brokers(await startCluster({ nodes: NODES.length, jvmOptions: JVM_OPTIONS, properties }), kinds);
  }

  /** A stage that reaches no broker at its start gives up within seconds, as it should. */
  wereMostDownSince(timeMs: number): boolean {
    return this.#downMs >= timeMs;
  }

  /** Resolves when every broker serves again, and tells whether logs were cut. */
  async strike(random: ReturnType<typeof seeded>, journal: Journal, name: string, pauseMs: number): Promise<boolean> {
    const { cluster } = this;
    const [kind, nodes] = [random.pick(this.kinds), random.shuffled(NODES)];
    const cuts = kind === "power" ? this.#pickCuts(random, name) : [];
    this.isBusy = true;
    if (kind === "freeze") {
      journal.noteFault("freeze of a broker");
      cluster.freeze(nodes[0]);
      await sleep(1.5 * pauseMs);
      cluster.thaw(nodes[0]);
    } else {
      const down = nodes.slice(0, { two: 2, power: 3 }[kind] ?? 1);
      const fault = { restart: "restart of a broker", kill: "kill -9 of a broker", two: "kill -9 of two brokers" };
      journal.noteFault(fault[kind] ?? "power cut of all brokers");
      const outage = async () => {
        await Promise.all(down.map(kind === "restart" ? cluster.stopNode : cluster.kill));
        for (const { topic, partition, batches } of cuts) this.#cut(journal, topic, partition, batches);
        await sleep(pauseMs / 4);
        await Promise.all(down.map(cluster.startNode));
      };
      if (down.length > 1) this.#downMs = Infinity;
      this.restored = outage();
      await this.restored;
      if (down.length > 1) this.#downMs = Date.now();
    }
    await sleep(3000 + pauseMs / 2);
    this.isBusy = false;
    return cuts.length > 0;
  }

  /** Most logs are not cut. So a repair on one of those is noticed, and is not blamed on this fault. */
  #pickCuts(random: ReturnType<typeof seeded>, name: string) {
    const logs = [
      ...Object.entries(LOGS).map(([kind, count]) => [`${name}.${kind}`, count]),
      ["__consumer_offsets", 3],
    ];
    return logs
      .map(([topic, count]) => ({ topic, partition: random.below(count), batches: 1 + random.below(MOST_BATCHES_CUT) }))
      .filter(() => random.chance(0.6));
  }

  #cut(journal: Journal, topic: string, partition: number, count: number): void {
    const batches = batchesOf(this.cluster, topic, partition);
    // The start of the control topic is kept. Losing it is the same as deleting the topic, which nothing repairs.
    const kept = topic.endsWith(".control") ? batches.filter(({ isMarker }) => isMarker).at(8)?.offset : 0;
    const first = batches.slice(-count).find(({ offset }) => offset >= (kept ?? Infinity));
    if (!first) return;
    cutAt(this.cluster, topic, partition, first.offset);
    journal.noteCause("power cut", topic, partition);
  }
}
