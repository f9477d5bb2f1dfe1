/** What a power cut or a bad disk does to a partition's files. */
import { closeSync, existsSync, openSync, readdirSync, readFileSync, truncateSync, writeSync } from "node:fs";
import { join } from "node:path";
import { AT, CONTROL } from "../../../kafka/batch-format.ts";
import type { Cluster } from "./jvm.ts";

/** The newest segment of each replica. */
function segmentsOf({ folder }: Cluster, topic: string, partition: number): string[] {
  return readdirSync(folder)
    .map((data) => join(folder, data, `${topic}-${partition}`))
    .filter((replica) => existsSync(replica))
    .map((replica) =>
      join(
        replica,
        readdirSync(replica)
          .sort()
          .findLast((name) => name.endsWith(".log"))!,
      ),
    );
}

function batchesIn(segment: string) {
  const bytes = readFileSync(segment);
  const batches = [];
  for (let at = 0; at + AT.records <= bytes.length; at += batches.at(-1).length) {
    const length = AT.leaderEpoch + bytes.readInt32BE(at + AT.length);
    const isMarker = (bytes.readInt16BE(at + AT.attributes) & CONTROL) !== 0;
    batches.push({ at, length, isMarker, offset: Number(bytes.readBigInt64BE(at)) });
  }
  return batches;
}

/** The first replica's batches. */
export const batchesOf = (cluster: Cluster, topic: string, partition: number) =>
  segmentsOf(cluster, topic, partition).slice(0, 1).flatMap(batchesIn);

/** Drops every batch from this offset on, in all replicas. Their brokers must have been killed. */
export function cutAt(cluster: Cluster, topic: string, partition: number, offset: number): void {
  for (const segment of segmentsOf(cluster, topic, partition)) {
    const first = batchesIn(segment).find((batch) => batch.offset >= offset);
    if (first) truncateSync(segment, first.at);
  }
}

/** Drops the last transactions, or with `keepsData` only the last marker and what follows it. */
export function cutCommits(cluster: Cluster, topic: string, partition: number, commits: number, keepsData = false) {
  const markers = batchesOf(cluster, topic, partition).filter(({ isMarker }) => isMarker);
  const offset = keepsData ? markers.at(-commits).offset : (markers.at(-commits - 1)?.offset ?? -1) + 1;
  cutAt(cluster, topic, partition, offset);
}

/** Changes one bit in the middle of the largest batch. The broker may be running. */
export function flipBit(cluster: Cluster, topic: string, partition: number): void {
  for (const segment of segmentsOf(cluster, topic, partition)) {
    const [{ at, length }] = batchesIn(segment).sort((a, b) => b.length - a.length);
    const place = at + Math.floor((AT.records + length) / 2);
    const file = openSync(segment, "r+");
    writeSync(file, Buffer.of(readFileSync(segment)[place] ^ 1), 0, 1, place);
    closeSync(file);
  }
}
