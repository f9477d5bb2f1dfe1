/** The sinks' access to a real cluster. It lasts until the signal aborts. */
import { sinkGroup } from "../../control/names.ts";
import type { Pipeline } from "../../control/pipeline.ts";
import { Link } from "../../kafka/link.ts";
import { commitOffsets, committedOffsets, endOffsets } from "../../kafka/offsets.ts";
import { PartitionReader } from "../../kafka/partition-reader.ts";
import { readTopic } from "../../kafka/topic-reader.ts";
import { Writer } from "../../kafka/writer.ts";
import { rejection } from "../../schemas/events.ts";
import { alertSchema, stationWindowSchema, stockHourSchema } from "../../schemas/output-schemas.ts";
import type { PaneAccess } from "./pane-follower.ts";
import type { OutputAccess } from "./topic-sink.ts";

export const paneAccess = ({ link, panes, control }: Pipeline, signal: AbortSignal): PaneAccess => ({
  topic: panes,
  reader: (partition) => new PartitionReader(new Link(link.client, signal), panes.name, partition, 0),
  ends: () => endOffsets(link, panes),
  schemas: () => control.schemas(),
});

/** `id` tells sinks apart, and stays the same when one is restarted. */
export async function outputAccess(pipeline: Pipeline, id: string, signal: AbortSignal): Promise<OutputAccess> {
  const { panes, alerts, control } = pipeline;
  const link = new Link(pipeline.link.client, signal);
  const group = sinkGroup(pipeline.name, id);
  // Offsets that outlived a reset speak of other panes.
  const metadata = pipeline.record.id;
  await control.announce([stationWindowSchema, stockHourSchema, alertSchema, rejection]);
  const writer = await Writer.open(link);
  return {
    topics: pipeline,
    send: (outbox) => writer.send(outbox),
    committed: async () =>
      (await committedOffsets(link, group, panes)).map((stored) => (stored?.metadata === metadata ? stored.offset : 0)),
    commit: (offsets) =>
      commitOffsets(
        link,
        group,
        panes.name,
        offsets.map((offset, partition) => ({ partition, offset, metadata })),
      ),
    async storedAlerts() {
      const stored = new Map<string, Buffer>();
      await readTopic(link.client, alerts, { follow: false, signal }, (records) => {
        for (const { key, value } of records) {
          if (key !== null && value !== null) stored.set(key, Buffer.from(value));
          else if (key !== null) stored.delete(key);
        }
      });
      return stored;
    },
  };
}
