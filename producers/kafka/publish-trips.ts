import { isDeepStrictEqual } from "node:util";
import { counted } from "../../common/safe-text.ts";
import type { PipelineInput } from "../../control/pipeline.ts";
import { Coverage } from "../../control/proof/coverage.ts";
import { logMend, placeOf } from "../../control/proof/mends.ts";
import { BicistreamError } from "../../domain/errors.ts";
import type { Link } from "../../kafka/link.ts";
import { endOffsets, partitionsOf } from "../../kafka/offsets.ts";
import { Outbox } from "../../kafka/outbox.ts";
import { partitionLog } from "../../kafka/partition-log.ts";
import { type BookmarkRecord, SIMULATED } from "../../schemas/control.ts";
import type { Batch } from "../feed.ts";
import type { Places } from "../follow/places.ts";
import { audit } from "./audit.ts";
import { bookmarksOf, placesIn } from "./bookmarks.ts";
import { ReplayWriter } from "./replay-writer.ts";
import { SpanRouter } from "./span-router.ts";

/**
 * All live trips of a pipeline form one endless stream. A new watcher continues the numbering of the previous watcher.
 */
const STREAM = "live";
const NUMBERS = "numbers";
const MOST_SENDINGS = 10;

/** Each list has one entry for each partition. */
interface Numbers {
  /** The number of the last batch's first fact, and the number that follows its last fact. */
  readonly first: readonly number[];
  readonly next: readonly number[];
  /** The last batch was written at or after these offsets. */
  readonly from: readonly number[];
}

/**
 * Publishes live trips exactly once. The *places* say how far the source has been read. These are the steps:
 *
 * 1. Claim the input and fence the transactional id, as a replay does. After that, no earlier watcher can change the
 *    places. A crash here does no harm.
 * 2. Read the places, and read the last batch back. A crash here does no harm.
 * 3. Send a batch as spans, with the places that changed. A crash leaves an open transaction, which the next fence
 *    aborts.
 * 4. Commit. A crash leaves both the trips and the places, unless the broker loses committed records.
 * 5. Read the batch back. If records are missing, repeat from step 3 with the same batch. A crash may leave a gap,
 *    which step 2 can report but not repair.
 */
export class TripPublisher {
  #router: SpanRouter;
  /** The offsets from which the next batch will be read back. */
  #from: readonly number[] = [];

  private constructor(
    private readonly input: PipelineInput,
    private readonly link: Link,
    private readonly writer: ReplayWriter,
    readonly places: Places,
  ) {
    this.#router = this.#routerFrom([]);
  }

  static async open(input: PipelineInput, link: Link): Promise<TripPublisher> {
    const writer = await ReplayWriter.open(input, link, true);
    const publisher = new TripPublisher(input, link, writer, await placesIn(input));
    await publisher.#resume();
    return publisher;
  }

  get isNew(): boolean {
    return this.places.get(NUMBERS) === undefined;
  }

  readonly publish = async (batch: Batch): Promise<void> => {
    const outbox = new Outbox();
    const first = this.#router.next;
    this.#router.route(batch, outbox);
    const numbers: Numbers = { first, next: this.#router.next, from: this.#from };
    if (batch.facts.length > 0) this.places.set(NUMBERS, numbers);
    const bookmarks = bookmarksOf(this.places.takeChanges());
    // A sink reads only the bookmarks that are in no transaction, so this one is also declared by itself.
    await this.input.control.declare(...bookmarks.filter(({ id }) => id === SIMULATED));
    if (batch.facts.length === 0) return this.writer.commitWith(outbox, bookmarks, async () => false);
    await this.#sendUntilHeld(outbox, bookmarks, numbers);
    this.#from = await endOffsets(this.link, this.input.movements);
  };

  async #sendUntilHeld(outbox: Outbox, bookmarks: readonly BookmarkRecord[], numbers: Numbers): Promise<void> {
    const isStored = async () => isDeepStrictEqual((await placesIn(this.input)).get(NUMBERS), numbers);
    for (let sendings = 0; sendings < MOST_SENDINGS; sendings++) {
      await this.writer.commitWith(outbox, bookmarks, isStored);
      const gaps = (await this.#readBack(numbers)).filter(({ missing }) => missing > 0);
      if (gaps.length === 0) return;
      for (const { where, missing } of gaps)
        logMend(
          this.link.client.log,
          "gap",
          where,
          `sending a batch again, which lacks ${counted(missing, "record")}.`,
        );
    }
    const message = `Kafka lost records each of the ${MOST_SENDINGS} times that they were sent; check the brokers.`;
    throw new BicistreamError("PIPELINE_DAMAGED", message);
  }

  /** A number is never used twice, since a processor would take the later trip for a repeat and drop it. */
  async #resume(): Promise<void> {
    const { log } = this.link.client;
    const lanes = await this.#readBack(this.places.get<Numbers>(NUMBERS) ?? { first: [], next: [], from: [] });
    for (const { where, missing, surplus } of lanes) {
      const place = placeOf(where);
      if (missing > 0)
        log.warn(
          `${place}, no longer holds ${counted(missing, "record")} of the last trips. Unless they were processed, they stay missing.`,
        );
      if (surplus > 0)
        log.warn(
          `${place}, holds ${counted(surplus, "record")} whose place in the source is lost. Their trips may count twice.`,
        );
    }
    this.#router = this.#routerFrom(lanes.map(({ reach }) => reach));
    this.#from = await endOffsets(this.link, this.input.movements);
  }

  #readBack(numbers: Numbers) {
    const { link, input, writer } = this;
    const readOne = async (partition: number) => {
      const [first = 0, next = 0, from = 0] = [numbers.first, numbers.next, numbers.from].map((all) => all[partition]);
      const where = partitionLog(link, input.movements.name, partition);
      const unblock = () => writer.writeMarker(where);
      const held = await audit(where, { replay: STREAM, from, first, unblock, log: link.client.log });
      const reach = Math.max(next, held.part(STREAM)?.reach ?? 0);
      return { where, reach, missing: next - first - held.countIn(STREAM, first, next), surplus: reach - next };
    };
    return Promise.all(partitionsOf(input.movements).map(readOne));
  }

  #routerFrom(firsts: readonly number[]): SpanRouter {
    const { movements } = this.input;
    const none = partitionsOf(movements).map(() => new Coverage(movements.name));
    return new SpanRouter(movements, STREAM, none, firsts);
  }
}
