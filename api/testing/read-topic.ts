import { pino } from "pino";
import { counted } from "../../common/safe-text.ts";
import { BicistreamError, usage } from "../../domain/errors.ts";
import { partitionCounts } from "../../kafka/admin.ts";
import { type Connection, KafkaClient } from "../../kafka/client.ts";
import { Link } from "../../kafka/link.ts";
import { visitTopic } from "../../kafka/partition-reader.ts";
import { codecs, type TopicValues } from "../../schemas/codecs.ts";
import { checkRead } from "./options.ts";

export const TIMEOUT_MS = 30_000;
export const POLL_MS = 100;
const MOST_SHOWN = 5;

export interface TopicRecord<Value> {
  readonly key: string | null;
  /** Null for a tombstone. */
  readonly value: Value | null;
  readonly partition: number;
  readonly offset: number;
}

export interface ReadOptions<Value> {
  /** Waits for a record for which this is true, and ends with it. Without it, reading ends at the topic's present end. */
  until?(record: TopicRecord<Value>, soFar: readonly TopicRecord<Value>[]): unknown;
  /** Default 30 seconds. The error then has the code `TIMEOUT`, and says what was read. */
  readonly timeoutMs?: number;
}

type ValueOf<Name extends string> = {
  [Kind in keyof TopicValues]: string extends Name
    ? TopicValues[Kind]
    : Name extends `${string}.${Kind}`
      ? TopicValues[Kind]
      : never;
}[keyof TopicValues];

/** Does the work on connections of its own. They close when it ends, or when the signal aborts. */
export function withLink<Result>(
  { brokers, tls, sasl }: Connection,
  work: (link: Link) => Promise<Result>,
  signal?: AbortSignal,
): Promise<Result> {
  const link = new Link(new KafkaClient({ brokers, tls, sasl }, pino({ enabled: false })), signal);
  return work(link).finally(link.close);
}

/** Reads a pipeline's topic from its start: only committed records, decoded, and each partition in order. */
export async function readTopic<Name extends string>(
  kafka: Pick<Connection, "brokers" | "tls" | "sasl">,
  name: Name,
  options: ReadOptions<ValueOf<Name>> = {},
): Promise<TopicRecord<ValueOf<Name>>[]> {
  const { brokers, timeoutMs = TIMEOUT_MS } = checkRead(kafka?.brokers, options);
  const { until } = options;
  const [, codec] = Object.entries(codecs).find(([kind]) => String(name).endsWith(`.${kind}`)) ?? [];
  if (!codec) throw usage(`readTopic reads the topics NAME.${Object.keys(codecs).join(", .")}, and not ${name}.`);

  const records: TopicRecord<ValueOf<Name>>[] = [];
  let [exists, isMet] = [false, false];
  const end = new AbortController();
  const timer = setTimeout(() => end.abort(), timeoutMs);
  const read = async (link: Link) => {
    const count = async () => (await partitionCounts(link, [name])).get(name);
    let partitions = await count();
    for (; !partitions && until; partitions = await count()) await link.pause(POLL_MS);
    if (!partitions) throw new BicistreamError("PIPELINE_MISSING", `There is no topic ${name}.`);
    exists = true;
    await visitTopic(
      link.client,
      { name, partitions },
      { follow: Boolean(until), signal: end.signal },
      (some, partition) => {
        for (const { key, value, offset } of some) {
          if (isMet) return;
          records.push({ key, value: codec.decode(value) as ValueOf<Name> | null, partition, offset });
          isMet = Boolean(until?.(records.at(-1)!, records));
          if (isMet) end.abort();
        }
      },
    );
  };
  try {
    await withLink({ ...kafka, brokers }, read, end.signal);
  } catch (error) {
    if (!end.signal.aborted) throw error;
    if (isMet) return records;
    const seen = exists ? seenIn(records) : "it was not found.";
    throw new BicistreamError("TIMEOUT", `Gave up reading ${name} after ${timeoutMs / 1000} s: ${seen}`);
  } finally {
    clearTimeout(timer);
  }
  return records;
}

function seenIn(records: readonly TopicRecord<unknown>[]): string {
  const withoutRider = (field: string, value: unknown) => (field === "user" ? undefined : value);
  const last = records.slice(-MOST_SHOWN).map(({ key, value }) => `\n  ${key} ${JSON.stringify(value, withoutRider)}`);
  return `it gave ${counted(records.length, "record")}${last.length > 0 ? `, ending with:${last.join("")}` : "."}`;
}
