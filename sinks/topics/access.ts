/** The sinks' access to a real cluster. It lasts until the signal aborts. */
import type { Pipeline } from "../../control/pipeline.ts";
import { logDamage, logMend, readOn } from "../../control/proof/mends.ts";
import { Link } from "../../kafka/link.ts";
import { commitOffsets, LostTail, partitionsOf, type Written } from "../../kafka/offsets.ts";
import { partitionLog } from "../../kafka/partition-reader.ts";
import { Writer } from "../../kafka/writer.ts";
import type { PaneAccess } from "../../state/panes/pane-follower.ts";
import type { Outlet, OutputAccess } from "./topic-sink.ts";

export const paneAccess = ({ link, panes, control, record }: Pipeline, signal: AbortSignal): PaneAccess => ({
  partitions: partitionsOf(panes).map((i) => partitionLog(new Link(link.client, signal), panes.name, i)),
  format: record.format,
  log: link.client.log,
  schemas: () => control.schemas(),
});

/** `id` tells sinks apart, and stays the same when one is restarted. */
export async function outputAccess(
  pipeline: Pipeline,
  outlet: Outlet,
  id: string,
  signal: AbortSignal,
): Promise<OutputAccess> {
  const { log } = pipeline.link.client;
  const link = new Link(pipeline.link.client, signal);
  const writer = await Writer.open(link);
  const ends = new WeakMap<Written, number>();
  const check = async (written: Written) => {
    const records = partitionLog(link, written.topic, written.partition);
    // A batch can be large, so an idle sink fetches it again only when the log's end has moved.
    const end = await records.end("untransacted");
    if (ends.get(written) !== end && !(await records.holds(written.mark)))
      throw new LostTail(written.topic, written.partition);
    ends.set(written, end);
  };

  return {
    outlet,
    get written() {
      return writer.written;
    },
    async goOnFrom(written) {
      try {
        await Promise.all(written.map(check));
      } catch (error) {
        if (!(error instanceof LostTail)) throw error;
        logMend(log, "lost tail", error, "what this sink published is gone; publishing again what the topics lack.");
        return false;
      }
      writer.goOnFrom(written);
      return true;
    },
    async read(topic, visit) {
      for (const partition of partitionsOf(topic)) {
        const records = partitionLog(link, topic.name, partition);
        const last = writer.written.find((one) => one.topic === topic.name && one.partition === partition);
        const reader = records.reader(Math.max(last?.mark.offset ?? 0, await records.start()), null);
        let end = await records.end("committed");
        while (reader.position < end) {
          // The keys of a damaged batch seem to be missing, and so are sent again.
          const batches = await readOn(reader, (damage) => logDamage(log, damage));
          for (const batch of batches) for (const { key, value } of batch) if (key !== null) visit(key, value);
          // The end moves back when the log loses a tail that we have yet to read.
          if (batches.length === 0) end = Math.min(end, await records.end("committed"));
        }
        if (reader.mark) writer.goOnFrom([{ topic: topic.name, partition, mark: reader.mark }]);
      }
    },
    send: (outbox) => writer.send(outbox),
    checkHeld: async () => void (await Promise.all(writer.written.map(check))),
    commit(offsets) {
      const committed = offsets.map((offset, partition) => ({ partition, offset, metadata: "" }));
      return commitOffsets(link, outlet.group(id), pipeline.panes.name, committed);
    },
  };
}
