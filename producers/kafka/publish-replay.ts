import { counted } from "../../common/safe-text.ts";
import type { PipelineInput } from "../../control/pipeline.ts";
import type { Coverage } from "../../control/proof/coverage.ts";
import { periodOf, placeOf } from "../../control/proof/mends.ts";
import { isUnsealed, lacking } from "../../control/standing.ts";
import { Calendar } from "../../domain/calendar.ts";
import { BicistreamError } from "../../domain/errors.ts";
import type { Pace } from "../../domain/pace.ts";
import { lackInput, type Warning } from "../../domain/warning.ts";
import { Link } from "../../kafka/link.ts";
import { endOffsets, partitionsOf } from "../../kafka/offsets.ts";
import { Outbox } from "../../kafka/outbox.ts";
import { partitionLog } from "../../kafka/partition-log.ts";
import { namesOf, type ReplayRecord } from "../../schemas/control.ts";
import type { Batch } from "../feed.ts";
import { withoutDuplicates } from "../replay/duplicates.ts";
import { bounded } from "../replay/reading-notes.ts";
import { audit } from "./audit.ts";
import { refuseCountedTrips } from "./earlier-trips.ts";
import { type Identity, recordOf, sourcesOf } from "./identity.ts";
import { type Pass, publishMissing } from "./publish-missing.ts";
import { ReplayWriter } from "./replay-writer.ts";

/** How often a replay goes through its files before it gives up on a cluster that keeps losing records. */
const MOST_PASSES = 10;

export interface PublishOptions {
  readonly pace: Readonly<Pace>;
  readonly simulated: boolean;
  /** The warnings from opening the files. */
  readonly warnings?: readonly Warning[];
  /** Called once it is certain that the replay is not refused. */
  readonly onAccepted?: () => void | Promise<void>;
  readonly onBatch: (batch: Batch) => void;
  /** When this is aborted, the current transaction is finished, and the promise resolves. */
  readonly signal: AbortSignal;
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
    isUnsealed(record) || (record.ended && holdsAll(await auditAll(input, link, record, null), record));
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

    const writer = await ReplayWriter.open(input, link);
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
    // This commit makes it the newest replay, so that no reader thinks that the pipeline has finished.
    await writer.commit(new Outbox(), record);
    await options.onAccepted?.();
    const pass = { ...options, input, writer, sources };
    return await publishUntilWhole(record, link, pass);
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

/** A broker can lose committed records. So a replay is marked as ended only after all of it has been read back. */
async function publishUntilWhole(begun: ReplayRecord, link: Link, pass: Pass): Promise<ReplayRecord> {
  const { input, writer, signal } = pass;
  let record = begun;
  let held = await auditAll(input, link, record, writer);
  for (let passes = 0; !(record.sent && holdsAll(held, record)); passes++) {
    if (passes === MOST_PASSES) throw keepsLosing(input, record, held);
    record = await publishMissing(record, held, pass);
    if (signal.aborted) return record;
    held = await auditAll(input, link, record, writer);
  }
  return writer.end(record);
}

const holdsAll = (held: readonly Coverage[], { id }: ReplayRecord) => held.every((coverage) => coverage.isProven(id));

function auditAll(input: PipelineInput, link: Link, record: ReplayRecord, writer: ReplayWriter | null) {
  const auditOne = async (partition: number) => {
    const movements = partitionLog(link, input.movements.name, partition);
    const unblock = writer && (() => writer.writeMarker(movements));
    return audit(movements, {
      replay: record.id,
      from: record.starts?.[partition] ?? 0,
      unblock,
      log: link.client.log,
    });
  };
  return Promise.all(partitionsOf(input.movements).map(auditOne));
}

function keepsLosing(input: PipelineInput, record: ReplayRecord, held: readonly Coverage[]): BicistreamError {
  const calendar = new Calendar(input.record.timeZone);
  const places = held.flatMap((coverage, partition) => {
    const place = placeOf({ topic: input.movements.name, partition });
    return coverage.isProven(record.id) ? [] : `${place}, ${periodOf(lacking(coverage, record.id), calendar)}`;
  });
  const message = `Kafka lost records each of the ${MOST_PASSES} times that they were sent (${places.join("; ")}); check the brokers, and run this again.`;
  return new BicistreamError("PIPELINE_DAMAGED", message);
}
