import { spawn } from "node:child_process";
import { once } from "node:events";
import { text } from "node:stream/consumers";
import { fileURLToPath } from "node:url";
import { classPath, quickStart } from "./toolchain.ts";

export interface JavaRecord<Value = Record<string, unknown>> {
  partition: number;
  offset: number;
  key: string | null;
  /** The name of the Avro record that the value's fingerprint stands for. */
  schema: string | null;
  /** Plain JSON, unions unwrapped; null for a tombstone. */
  value: Value | null;
  /** Where Java's default partitioner would put the key. */
  javaPartition: number | null;
}

const ourSchemas = fileURLToPath(new URL("../../../schemas", import.meta.url));

/** A topic's committed records, from start to end, as Java's consumer and Apache Avro see them. */
export async function* streamWithJava<Value = Record<string, unknown>>(
  brokers: string,
  topic: string,
  schemas = ourSchemas,
): AsyncGenerator<JavaRecord<Value>> {
  const java = spawn("java", [
    ...quickStart,
    "-Xmx256m",
    "-cp",
    await classPath(),
    "ReadTopic",
    brokers,
    topic,
    schemas,
  ]);
  const ended = Promise.all([once(java, "close"), text(java.stderr)]);
  try {
    let rest = "";
    for await (const chunk of java.stdout.setEncoding("utf8")) {
      const lines = (rest + chunk).split("\n");
      rest = lines.pop()!;
      for (const line of lines) yield JSON.parse(line);
    }
    const [[code], log] = await ended;
    if (code !== 0) throw new Error(`Java could not read ${topic}:\n${log}`);
  } finally {
    java.kill();
  }
}

export async function readWithJava<Value = Record<string, unknown>>(
  brokers: string,
  topic: string,
  schemas?: string,
): Promise<JavaRecord<Value>[]> {
  const records: JavaRecord<Value>[] = [];
  for await (const record of streamWithJava<Value>(brokers, topic, schemas)) records.push(record);
  return records;
}
