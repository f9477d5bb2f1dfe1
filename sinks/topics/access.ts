/** The sinks' access to a real cluster. It lasts until the signal aborts. */
import type { Pipeline } from "../../control/pipeline.ts";
import { logDamage, logMend, readOn } from "../../control/proof/mends.ts";
import { Link } from "../../kafka/link.ts";
import {
  commitOffsets,
  committedOffsets,
  LostTail,
  type Mark,
  partitionsOf,
  type Written,
} from "../../kafka/offsets.ts";
import { type PartitionLog, partitionLog } from "../../kafka/partition-reader.ts";
import { Writer } from "../../kafka/writer.ts";
import type { PaneAccess } from "../../state/panes/pane-follower.ts";
import type { Outlet } from "./outlets.ts";
import { type AlertVisitor, NOTHING_COMMITTED, type OutputAccess } from "./topic-sink.ts";

export const paneAccess = ({ link, panes, control, record }: Pipeline, signal: AbortSignal): PaneAccess => ({
  partitions: partitionsOf(panes).map((i) => partitionLog(new Link(link.client, signal), panes.name, i)),
  format: record.format,
  log: link.client.log,
  schemas: () => control.schemas(),
});

/** The metadata of a sink's committed offset on one partition. */
interface Published {
  /** The pipeline's id. Offsets that survived a reset refer to the panes of an earlier pipeline. */
  readonly id: string;
  readonly schemaIds?: string | undefined;
  readonly mark: Mark | null;
  readonly held: string;
  /** The last batch that the sink had written to this partition of each output topic. */
  readonly written: readonly Written[];
}

/** `id` tells sinks apart, and stays the same when one is restarted. */
export async function outputAccess(
  pipeline: Pipeline,
  outlet: Outlet,
  id: string,
  signal: AbortSignal,
): Promise<OutputAccess> {
  const { panes } = pipeline;
  const link = new Link(pipeline.link.client, signal);
  const group = outlet.group(id);
  const writer = await Writer.open(link);
  const alerts = partitionLog(link, outlet.alerts.name, 0);
  const ends = new WeakMap<Written, number>();
  const check = async (written: Written) => {
    const log = partitionLog(link, written.topic, written.partition);
    // A batch can be large, so an idle sink fetches it again only when the log's end has moved.
    const end = await log.end("untransacted");
    if (ends.get(written) !== end && !(await log.holds(written.mark))) throw new LostTail(log.topic, log.partition);
    ends.set(written, end);
  };

  return {
    outlet,
    send: (outbox) => writer.send(outbox),
    checkHeld: async () => void (await Promise.all(writer.written.map(check))),
    async committed() {
      const stored = await committedOffsets(link, group, panes);
      const published = stored.map((one) => publishedIn(one?.metadata, pipeline));
      try {
        if (!published.every((one) => one !== null)) return stored.map(() => NOTHING_COMMITTED);
        if (published.some(({ schemaIds }) => schemaIds !== outlet.schemaIds)) {
          link.client.log.warn("The Schema Registry now gives other schema ids; publishing its topics again.");
          return stored.map(() => NOTHING_COMMITTED);
        }
        const written = published.flatMap((one) => one.written);
        const read = published.flatMap(({ mark }, partition) => (mark ? { topic: panes.name, partition, mark } : []));
        await Promise.all([...written, ...read].map(check));
        writer.goOnFrom(written);
        return published.map(({ held }, partition) => ({ offset: stored[partition]?.offset ?? 0, held }));
      } catch (error) {
        if (!(error instanceof LostTail)) throw error;
        logMend(link.client.log, "lost tail", error, "what this sink relied on is gone; publishing all results again.");
        return stored.map(() => NOTHING_COMMITTED);
      }
    },
    commit(places) {
      const offsets = places.map(({ offset, mark, held }, partition) => {
        const written = writer.written.filter((one) => one.partition === partition);
        const published: Published = { id: pipeline.record.id, schemaIds: outlet.schemaIds, mark, held, written };
        return { partition, offset, metadata: JSON.stringify(published) };
      });
      return commitOffsets(link, group, panes.name, offsets);
    },
    readAlerts: (from, visit) => readAlerts(link, alerts, from, visit),
    alertsEnd: () => alerts.end("committed"),
  };
}

/**
 * Returns null for another pipeline's metadata, and for that of format 1. The latter is only the id, so it cannot prove
 * that the output topics hold anything.
 */
function publishedIn(metadata: string | undefined, { record }: Pipeline): Published | null {
  return metadata?.startsWith(`{"id":"${record.id}"`) ? (JSON.parse(metadata) as Published) : null;
}

/** Skips damaged batches. The sink then sees their alerts as missing, and sends them again. */
async function readAlerts(link: Link, log: PartitionLog, from: number, visit: AlertVisitor): Promise<void> {
  const reader = log.reader(Math.max(from, await log.start()), null);
  while (reader.position < (await log.end("committed"))) {
    for (const records of await readOn(reader, (damage) => logDamage(link.client.log, damage))) {
      for (const { key, value } of records) if (key !== null) visit(key, value);
    }
  }
}
