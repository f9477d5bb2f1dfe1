import { counted } from "../../common/safe-text.ts";
import type { PipelineInput } from "../../control/pipeline.ts";
import { isUnsealed } from "../../control/standing.ts";
import { Calendar } from "../../domain/calendar.ts";
import { lackInput, type Warning } from "../../domain/warning.ts";
import { Link } from "../../kafka/link.ts";
import { endOffsets } from "../../kafka/offsets.ts";
import { namesOf, type ReplayRecord } from "../../schemas/control.ts";
import { withoutDuplicates } from "../replay/duplicates.ts";
import { bounded } from "../replay/reading-notes.ts";
import { auditAll } from "./audit.ts";
import { refuseCountedTrips } from "./earlier-trips.ts";
import { FencedWriter } from "./fenced-writer.ts";
import { type Identity, recordOf, sourcesOf } from "./identity.ts";
import { isProvenIn, locate, type Playing, ReplayStream } from "./replay-stream.ts";

export interface PublishOptions extends Playing {
  readonly simulated: boolean;
  /** The warnings from opening the files. */
  readonly warnings?: readonly Warning[];
  /** Called once it is certain that the replay is not refused. */
  readonly onAccepted?: () => void | Promise<void>;
}

/**
 * Publishes the part of a replay that the topic lacks, which may be all or nothing. Returns the replay's updated
 * record.
 */
export async function publishReplay(
  input: PipelineInput,
  identity: Identity,
  options: PublishOptions,
): Promise<ReplayRecord> {
  const { log } = input.link.client;
  const { signal } = options;
  const link = new Link(input.link.client);
  const isWhole = async (record: ReplayRecord) =>
    isUnsealed(record) ||
    (record.ended && isProvenIn(await auditAll(link, input.movements, locate(record), null), record));
  try {
    // The checks come before the fence, so that a replay which publishes nothing does not stop a running replay.
    const before = await input.control.replays();
    const known = recordOf(identity, before, options.simulated);
    // The same files may come again with a damaged file beside them left out, and the results are then complete.
    const opening = bounded(options.warnings ?? []);
    const isNews =
      !isUnsealed(known) && lackInput(known.warnings?.slice(0, known.openingWarnings)) !== lackInput(opening);
    if (!isNews && (await isWhole(known))) {
      await options.onAccepted?.();
      log.info(`This content was already replayed into ${input.name}, so nothing is published.`);
      return known;
    }
    const sources = await withoutDuplicates(
      sourcesOf(identity, known, input.record.userKey),
      new Calendar(input.record.timeZone),
      signal,
    );
    const othersIn = (all: readonly ReplayRecord[]) => all.filter(({ id }) => id !== identity.id);
    const refuse = async (others: readonly ReplayRecord[]) =>
      known.sent || refuseCountedTrips(input, { record: known, sources, others, signal });
    await refuse(othersIn(before));

    const writer = await FencedWriter.open(input, link, false);
    const replays = await input.control.replays();
    const found = recordOf(identity, replays, options.simulated);
    const others = othersIn(replays);
    // Until the fence, another replay could go on publishing.
    await refuse(
      others.filter((other) => !before.some((was) => was.id === other.id && was.published === other.published)),
    );
    if (found.published > 0 && !found.ended)
      log.info(`Going on with an unfinished replay, after ${counted(found.published, "record")}.`);
    for (const other of others.filter(({ ended, published }) => !ended && published > 0)) {
      log.warn(`The replay of ${namesOf(other)} is unfinished, and so are the results until it is run again.`);
    }
    const record = { ...(found.starts ? found : await begin(found, others, input)), ended: false };
    if (!record.sent || isNews) {
      record.warnings = [...opening, ...(record.sent ? (record.warnings ?? []).slice(record.openingWarnings) : [])];
      record.openingWarnings = opening.length;
    }
    const stream = new ReplayStream(record, sources, writer, options);
    await stream.begin();
    await options.onAccepted?.();
    return await stream.play();
  } finally {
    link.close();
  }
}

/** Makes a replay's first record in format 2. The replay may have begun in format 1. */
async function begin(found: ReplayRecord, others: readonly ReplayRecord[], { link, movements }: PipelineInput) {
  // If no other replay is known, the control topic may have lost this replay's record. So any movements in the topic
  // may belong to this replay, and the search starts at offset 0.
  const isAlone = others.length === 0 && found.published === 0;
  const starts = (await endOffsets(link, movements)).map((end) => (isAlone ? 0 : end));
  return { ...found, starts, unsealed: found.published };
}
