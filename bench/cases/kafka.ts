import { assertAgree } from "../agreement.ts";
import { type Case, timeRatio } from "../findings.ts";
import { race } from "../race.ts";
import { kafkaStreams, oursThroughKafka } from "../runners.ts";

/** The broker's code is compiled as it runs, which would slow whoever goes first. */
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
    return { standings: [us, them], figures: [{ ...timeRatio(us, them), atMost: 0.6 }] };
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
