/** `bicistream/testing`. It depends on no test runner. */
export * from "../codecs.ts";
export type { PlainReading, PlainTrip } from "../types.ts";
export { type DriverOptions, type TestDriver, testDriver } from "./driver.ts";
export { type FeedFileName, type FeedOptions, type FeedServer, type FeedStation, serveFeed } from "./feed-server.ts";
export { type KafkaOptions, startKafka, type TestKafka } from "./kafka.ts";
export type { PipelineOptions, TestPipeline } from "./pipeline.ts";
export { type ReadOptions, readTopic, type TopicRecord } from "./read-topic.ts";
export {
  type Simulated,
  type SimulatedStation,
  type SimulatedTrip,
  type SimulateOptions,
  simulate,
} from "./simulate.ts";
