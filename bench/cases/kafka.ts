import { assertAgree } from "../agreement.ts";
import { type Case, type Figure, timeRatio } from "../findings.ts";
import { bicistream } from "../measure.ts";
import { type Lane, race } from "../race.ts";
import { kafkaStreams, ours, oursThroughKafka } from "../runners.ts";

/** The JVM compiles the broker's code as it runs. Without warm-up runs, the first runner would be slowed. */
const warmBroker = { warmUps: 2 };

export const againstKafkaStreams: Case = {
  title: "Through Kafka, exactly once, against Kafka Streams",
  needsJava: true,
  async run(workspace) {
    const [file, brokers] = [await workspace.trips("month"), await workspace.brokers()];
    const peer = await kafkaStreams(file, brokers);
    const [us, them] = await race(workspace, [oursThroughKafka("bicistream", file, brokers), peer], warmBroker);
    peer.writeHours(them);
    assertAgree(us, them, ["station-hours"]);
    return { standings: [us, them], figures: [{ ...timeRatio(us, them), atMost: 0.45 }] };
  },
};

/** Each stage runs alone, one after the other, since `run` holds the replay and the sink in one process. */
export const stages: Case = {
  title: "Each stage's share of the CPU time",
  needsJava: true,
  async run(workspace) {
    const [file, brokers] = [await workspace.trips("month"), await workspace.brokers()];
    let pipeline: Lane;
    const stage = (...command: string[]) => bicistream(...command, "--brokers", brokers, "--name", pipeline.name);
    const replay = (lane: Lane) => {
      pipeline = lane;
      return stage("replay", file);
    };
    const standings = await race(
      workspace,
      [
        { label: "replay", command: replay },
        { label: "process", command: () => stage("process", "--until-done") },
        { label: "sink", command: () => stage("sink", "--out", pipeline.out, "--until-done") },
      ],
      warmBroker,
    );
    const [embedded] = await race(workspace, [ours("embedded", file)], { runs: 1 });
    assertAgree({ ...standings[2], out: standings[0].out }, embedded);
    const allS = standings.reduce((sum, { cpuS }) => sum + cpuS, 0);
    const figures = standings.map(
      ({ label, cpuS }): Figure => ({ what: `CPU time: ${label}`, value: (100 * cpuS) / allS, unit: "%" }),
    );
    return { standings, figures: [...figures, { what: "CPU time: all three", value: allS, unit: " s" }] };
  },
};

export const workers: Case = {
  title: "One worker against two",
  needsJava: true,
  async run(workspace) {
    const [file, brokers] = [await workspace.trips("month"), await workspace.brokers()];
    const withWorkers = (count: string) =>
      oursThroughKafka(`\`--workers ${count}\``, file, brokers, "--workers", count);
    const [one, two] = await race(workspace, [withWorkers("1"), withWorkers("2")], warmBroker);
    assertAgree(two, one);
    return { standings: [one, two], figures: [timeRatio(two, one)] };
  },
};
