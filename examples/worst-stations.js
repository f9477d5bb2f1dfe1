// Follows NAME.windows, and prints the ten stations that lost most bikes in the latest whole window.
// Copy it into a project that has bicistream, kafkajs and avsc.
//   node worst-stations.js localhost:9092 bicimad 60m-5m
import { randomUUID } from "node:crypto";
import { readFileSync } from "node:fs";
import avsc from "avsc";
import kafkajs from "kafkajs";

const [brokers, name, window] = process.argv.slice(2);
const topic = `${name}.windows`;
const [sizeMs, stepMs = sizeMs] = window.split("-").map((minutes) => Number.parseInt(minutes, 10) * 60_000);

/** A value has ten bytes of header, and then the Avro record. */
function decoderOf(schema) {
  const file = new URL(import.meta.resolve(`bicistream/schemas/${schema}.avsc`));
  const type = avsc.Type.forSchema(JSON.parse(readFileSync(file, "utf8")));
  return (value) => type.fromBuffer(value.subarray(10));
}
const [decodeWindow, decodeWatermark] = [decoderOf("window"), decoderOf("watermark")];

const kafka = new kafkajs.Kafka({ brokers: brokers.split(","), logLevel: kafkajs.logLevel.ERROR });
const admin = kafka.admin();
await admin.connect();
const { topics } = await admin.fetchTopicMetadata({ topics: [topic] }).finally(() => admin.disconnect());

/** Each partition's last watermark. */
const watermarks = topics[0].partitions.map(() => null);
/** The deficits by a window's start, and then by station. All are kept, because a replay can go back in time. */
const deficits = new Map();
let printed = "";

function keep(key, value) {
  const [, station, keyWindow, start] = /^(.*)\/([^/]+)\/([^/]+)$/s.exec(key);
  if (keyWindow !== window) return;
  const startMs = Date.parse(start);
  if (!deficits.has(startMs)) deficits.set(startMs, new Map());
  if (value) deficits.get(startMs).set(station, decodeWindow(value).deficit);
  else deficits.get(startMs).delete(station);
}

function print() {
  if (watermarks.includes(null)) return;
  // "Now" is the least watermark. The newest window would not do: it lacks the stations of a processor that is down,
  // and a bike that comes back after weeks has a window of its own.
  const nowMs = Math.min(...watermarks.map(({ streamMs }) => streamMs));
  // When an earlier month is replayed, wait until we have read that far on every partition.
  const [oldest] = watermarks.toSorted((a, b) => a.sentMs - b.sentMs);
  if (oldest.streamMs !== nowMs) return;
  const endMs = Math.floor(nowMs / stepMs) * stepMs;
  const worst = [...(deficits.get(endMs - sizeMs) ?? [])]
    .filter(([, deficit]) => deficit > 0)
    .sort(([a, x], [b, y]) => y - x || a.localeCompare(b))
    .slice(0, 10);
  const lines = worst.map(([station, deficit]) => `  station ${station} lost ${deficit}\n`);
  const table = `The window that ended at ${new Date(endMs).toISOString()}\n${lines.join("")}`;
  if (table !== printed) console.log(table);
  printed = table;
}

// The table lives in memory, so each start reads the topic from its beginning.
const consumer = kafka.consumer({ groupId: `worst-stations-${randomUUID()}` });
await consumer.connect();
await consumer.subscribe({ topic, fromBeginning: true });
await consumer.run({
  autoCommit: false,
  async eachMessage({ partition, message: { key, value, timestamp } }) {
    if (String(key) !== "watermark") return keep(String(key), value);
    watermarks[partition] = { streamMs: decodeWatermark(value).stream_ms, sentMs: Number(timestamp) };
    print();
  },
});
