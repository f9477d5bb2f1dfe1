import { placed } from "../common/placed-value.ts";
import { counted } from "../common/safe-text.ts";
import { logMend, logSurplus, periodOf, readBack, writeMarker } from "../control/proof/mends.ts";
import { type PanePlace, type PaneReading, type PaneSeal, PaneSpans } from "../control/proof/pane-spans.ts";
import { digestOf, IN_SPAN, sealed } from "../control/proof/span.ts";
import { LostTail } from "../kafka/offsets.ts";
import { Outbox } from "../kafka/outbox.ts";
import type { PartitionLog } from "../kafka/partition-reader.ts";
import { type Transaction, TransactionLost } from "../kafka/transaction.ts";
import { encodeEmission } from "../schemas/panes.ts";
import type { SpanCounter } from "./span-counter.ts";

const KEY = Buffer.from("pane");

export interface SenderOptions extends PaneReading {
  /** Names the settings that the panes are counted with. */
  readonly sealKey: string;
}

/** Writes one partition of the panes topic. A span counts as sent only after it has been read back from the topic. */
export class PaneSender {
  private constructor(
    readonly sent: PaneSpans,
    private readonly transaction: Transaction,
    private readonly options: SenderOptions,
  ) {}

  /** Reads all the panes after `from`, to learn which facts are already counted. */
  static async open(panes: PartitionLog, from: PanePlace, transaction: Transaction, options: SenderOptions) {
    const sender = new PaneSender(new PaneSpans(panes, from, options), transaction, options);
    await sender.#readBack();
    const { coverage } = sender.sent;
    for (const gaps of coverage.saved.parts.map(({ stream }) => coverage.gaps(stream))) {
      // If we started from a checkpoint, the gap is in the movements topic, and the replay reports it.
      if (gaps.length > 0 && from.offset === 0)
        logMend(options.log, "gap", panes, `counting again what is missing ${periodOf(gaps, options.calendar)}.`);
    }
    return sender;
  }

  /** Closes the counter's windows and sends them. `beforeCommit` may add to the last transaction. */
  async send(counter: SpanCounter, beforeCommit: () => Promise<void>): Promise<void> {
    const { transaction, sent } = this;
    const { topic, partition } = sent.log;
    const { panes, parts } = counter.close();
    let [outbox, count, digest] = [new Outbox(), 0, 0];
    for (const value of encodeEmission({ partition, offset: 0, panes })) {
      outbox.add(topic, partition, KEY, value, IN_SPAN);
      count++;
      digest = (digest + digestOf(placed(value))) | 0;
      // Readers ignore a span until its seal arrives, so a span may be split over transactions to respect a quota.
      if (outbox.bytes < transaction.budgetBytes) continue;
      await transaction.send(outbox);
      await transaction.commit();
      outbox = new Outbox();
    }
    const seal: PaneSeal = { count, digest, parts, streamMs: counter.streamMs };
    await transaction.send(outbox.add(topic, partition, Buffer.from(this.options.sealKey), null, sealed(seal)));
    await beforeCommit();
    await transaction.commit();

    if ((await this.#readBack()).includes(JSON.stringify(parts))) return;
    const period = periodOf([[0, 0, sent.streamMs, counter.streamMs]], this.options.calendar);
    logMend(
      this.options.log,
      "gap",
      sent.log,
      `the panes ${period} were committed but are not there; sending them again.`,
    );
    throw new TransactionLost("a span was not read back");
  }

  /** Throws if the topic has lost panes. It is called while idle, when no `send` would notice the loss. */
  async checkHeld(): Promise<void> {
    const { sent } = this;
    if (!(await sent.log.holds(sent.reader.mark))) throw new LostTail(sent.log.topic, sent.log.partition);
  }

  /** Reads the topic to its end, and returns what each valid new span counts. */
  async #readBack(): Promise<string[]> {
    const { sent, transaction, options } = this;
    const taken: string[] = [];
    const { dropped } = sent;
    let repeats = 0;
    const read = async (waitMs: number) => {
      sent.take(await sent.fetch(waitMs), (found) => {
        if (found.kind === "span") taken.push(JSON.stringify(found.span.parts));
        else if (found.kind === "repeat") repeats++;
      });
      return true;
    };
    await readBack(sent.log, sent.reader, read, () => writeMarker(transaction, sent.log, options.log));
    logSurplus(options.log, sent.log, repeats > 0 ? counted(repeats, "span") : null, sent.dropped - dropped);
    return taken;
  }
}
