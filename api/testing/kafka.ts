import { partitionCounts } from "../../kafka/admin.ts";
import type { Connection } from "../../kafka/options.ts";
import { DEFAULT_IMAGE, startContainer } from "./container.ts";
import { checkKafka } from "./options.ts";
import { newPipeline, type PipelineOptions, type TestPipeline } from "./pipeline.ts";
import { withLink } from "./read-topic.ts";

/** With `brokers`, or else with `KAFKA_BROKERS` in the environment, no container is started. */
export interface KafkaOptions extends Partial<Pick<Connection, "brokers" | "tls" | "sasl">> {
  /** The default is `KAFKA_IMAGE` in the environment, or else Apache's image of Kafka. */
  readonly image?: string;
  /** More settings for the container's broker, such as `{ "auto.create.topics.enable": "false" }`. */
  readonly properties?: Readonly<Record<string, string>>;
}

export interface TestKafka extends Pick<Connection, "brokers" | "tls" | "sasl"> {
  /** A pipeline with a name of its own. Its topics exist when this resolves. */
  pipeline(options?: PipelineOptions): Promise<TestPipeline>;
  /** Removes the pipelines that are left, and stops the container if there is one. */
  stop(): Promise<void>;
}

/** Finds or starts a broker. If there is none to be had, it rejects with `BROKER_MISSING`, and says what to install. */
export async function startKafka(given: KafkaOptions = {}): Promise<TestKafka> {
  const { KAFKA_BROKERS, KAFKA_IMAGE } = process.env;
  const { image, properties, brokers, ...security } = checkKafka({
    ...given,
    brokers: given.brokers ?? (KAFKA_BROKERS || undefined),
  });
  const container = brokers ? null : await startContainer(image ?? (KAFKA_IMAGE || DEFAULT_IMAGE), properties);
  const connection: Connection = { ...security, brokers: brokers ?? [container!.address] };
  if (!container) await withLink(connection, (link) => partitionCounts(link, []));

  const pipelines: Promise<TestPipeline>[] = [];
  let stopping: Promise<void> | undefined;
  const stop = async () => {
    const made = await Promise.all(pipelines.map((making) => making.catch(() => null)));
    await Promise.all(made.map((pipeline) => pipeline?.remove())).finally(container?.stop);
  };
  return {
    ...connection,
    pipeline(options = {}) {
      pipelines.push(newPipeline(connection, options));
      return pipelines.at(-1)!;
    },
    stop: () => (stopping ??= stop()),
  };
}
