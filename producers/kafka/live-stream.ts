import { sum } from "../../common/collections.ts";
import type { Coverage } from "../../control/proof/coverage.ts";
import { HOUR_MS } from "../../domain/calendar.ts";
import type { Mark } from "../../kafka/offsets.ts";
import { partitionLog } from "../../kafka/partition-reader.ts";
import type { BookmarkRecord } from "../../schemas/control.ts";
import type { Backlog, Milestone } from "./backlog.ts";
import type { FencedWriter } from "./fenced-writer.ts";
import { type AuditedStream, Pass, publish, type ReadBack, type Stream } from "./publisher.ts";

/** Damage shows only when a batch is read. So the whole backlog is read back again, less often the more it holds. */
const rereadAfterMs = (records: number) => Math.min(5000 + 5 * records, HOUR_MS);

type SentUpTo = Pick<Milestone, "batch" | "numbers">;

/** A watcher's backlog as a stream. Its position in the source is committed to the control topic with its facts. */
export class LiveStream implements Stream {
  /** The milestone from which the topic is read back: the newest, or the oldest if earlier batches are in doubt. */
  #from: Milestone;
  /** How far the backlog has been sent. */
  #sent: SentUpTo;
  /** Whether a pass is needed even if the topic holds all that was sent. */
  #isOwed = true;
  /** By partition, the last batch that was read back. */
  #marks: readonly (Mark | null)[] = [];
  #rereadAtMs = 0;
  #turn = Promise.resolve();

  constructor(
    private readonly backlog: Backlog,
    private readonly writer: FencedWriter,
  ) {
    this.#from = this.#sent = this.#newest;
    backlog.stamp();
  }

  get #newest(): Milestone {
    return this.backlog.head.milestones.at(-1)!;
  }

  /** Resolves when the topic holds every batch that has been appended. After one failure, every call fails. */
  flush(): Promise<void> {
    return this.#inTurn(async () => {
      if (this.backlog.unsent > 0) await this.#publish();
    });
  }

  /** Sends again whatever the broker has lost, and throws if another watcher has taken over. */
  check(): Promise<void> {
    return this.#inTurn(async () => {
      await this.writer.giveWayToRival();
      this.#isOwed ||= this.#unsentOf(await this.writer.input.control.position()).length > 0;
      await this.#publish();
    });
  }

  async locate(): Promise<AuditedStream> {
    const { link, input } = this.writer;
    const { stream, milestones } = this.backlog.head;
    const holding = this.#marks.map((mark, partition) =>
      partitionLog(link, input.movements.name, partition).holds(mark),
    );
    if ((await Promise.all(holding)).includes(false)) {
      // The tail may have held only ticks, which have no numbers. A pass sends the last tick again.
      this.#isOwed = true;
      this.#from = milestones[0]!;
      this.#marks = [];
    }
    return { id: stream, from: this.#from.offsets, isEndless: true };
  }

  isWholeIn(held: readonly ReadBack[]): boolean {
    // A log that has lost its tail gives earlier offsets to the next records.
    for (const { offsets } of this.backlog.head.milestones)
      for (const [partition, { readTo }] of held.entries()) offsets[partition] = Math.min(offsets[partition]!, readTo);
    return !this.#isOwed && this.#holdsUpTo(this.#sent, held);
  }

  async send(held: readonly Coverage[]): Promise<boolean> {
    const { backlog, writer } = this;
    // The position and the count are taken in one instant, since the source may append more batches meanwhile.
    const position = this.#unsentOf(await writer.input.control.position());
    const { stream, count, milestones } = backlog.head;
    const isStart = (milestone: Milestone) =>
      milestone.batch >= this.#from.batch && milestone.batch < count && this.#holdsUpTo(milestone, held);
    const start = milestones.findLast(isStart) ?? this.#from;

    const pass = new Pass(writer, stream, held, start.numbers);
    // A transaction whose outcome is unknown is not repeated, because the reading back will tell.
    let isInDoubt = false;
    const commit = async (state: readonly BookmarkRecord[]) => {
      await pass.committing;
      pass.commit(state, async () => (isInDoubt = true));
    };
    for (let batch = start.batch; batch < count; batch++) {
      const isLast = batch === count - 1;
      if (pass.add(backlog.read(batch), !isLast) && !isLast) await commit([]);
      if (batch === this.#sent.batch - 1) pass.logGaps();
    }
    await commit(position);
    await pass.committing;
    if (!isInDoubt) this.#sent = { batch: count, numbers: pass.router.next };
    this.#isOwed = isInDoubt;
    return true;
  }

  async #publish(): Promise<void> {
    const { milestones, count } = this.backlog.head;
    const oldest = milestones[0]!;
    this.#isOwed ||= this.#sent.batch < count;
    this.#from = performance.now() < this.#rereadAtMs ? this.#newest : oldest;
    const held = (await publish(this, this.writer))!;
    const offsets = held.map(({ readTo }) => readTo);
    this.#marks = held.map(({ mark }, partition) => mark ?? this.#marks[partition] ?? null);
    if (this.#from === oldest)
      this.#rereadAtMs = performance.now() + rereadAfterMs(sum(offsets, Number) - sum(oldest.offsets, Number));
    if (this.#sent.batch > this.#newest.batch) this.backlog.reach({ ...this.#sent, offsets, atMs: Date.now() });
  }

  #holdsUpTo({ numbers }: SentUpTo, held: readonly Coverage[]): boolean {
    return held.every((coverage, partition) => {
      const [from, to] = [this.#from.numbers[partition]!, numbers[partition]!];
      return coverage.countIn(this.backlog.head.stream, from, to) === to - from;
    });
  }

  /** The parts of our position that the control topic lacks. */
  #unsentOf(stored: ReadonlyMap<string, string>): BookmarkRecord[] {
    return [...this.backlog.position]
      .filter(([id, json]) => stored.get(id) !== json)
      .map(([id, json]) => ({ kind: "bookmark", id, json }));
  }

  #inTurn(work: () => Promise<void>): Promise<void> {
    this.#turn = this.#turn.then(work);
    return this.#turn;
  }
}
