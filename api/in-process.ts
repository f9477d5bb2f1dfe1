import type { Log } from "../common/log.ts";
import { Vitals } from "../domain/vitals.ts";
import { KafkaClient } from "../kafka/client.ts";
import { Link } from "../kafka/link.ts";
import type { Consumer, Job } from "../pipeline/job.ts";
import { sinkId } from "../pipeline/options/connection.ts";
import type { CountingOptions } from "../pipeline/options/counting.ts";
import { savedCatalogueFor } from "../pipeline/transports/choices.ts";
import { throughKafka } from "../pipeline/transports/kafka.ts";
import { runMember } from "../processors/member.ts";
import { RegistryClient } from "../sinks/topics/registry-client.ts";
import type { ReplayOptions } from "./types.ts";

type Kafka = NonNullable<ReplayOptions["kafka"]>;

const DEFAULT_NAME = "bicimad";

export async function savedCatalogueIn(kafka: Kafka, options: CountingOptions, log: Log, signal: AbortSignal) {
  const link = new Link(new KafkaClient(kafka, log), signal);
  return savedCatalogueFor(options, () => link, [kafka.name ?? DEFAULT_NAME]).finally(link.close);
}

/** Runs the producer, one processor and the sink in the caller's process, with Kafka between them. */
export function inProcess<Outcome>(job: Job, kafka: Kafka, consume: Consumer<Outcome>) {
  const { name = DEFAULT_NAME, partitions, schemaRegistry } = kafka;
  const registry = schemaRegistry && new RegistryClient(schemaRegistry);
  const link = new Link(new KafkaClient(kafka, job.log), job.signal);
  return throughKafka(
    job,
    {
      ...{ link, name, partitions, sinkId: sinkId("."), registry },
      process: (pipeline, signal) => runMember(pipeline, { untilDone: false, vitals: new Vitals(), signal }),
    },
    consume,
  ).finally(link.close);
}
