/** The producer of a live source. It saves each batch in a backlog, and publishes it from there. */

import { createHash } from "node:crypto";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { from, lastValueFrom, merge, switchMap, takeUntil } from "rxjs";
import { counted } from "../../common/safe-text.ts";
import { aborted, task } from "../../common/tasks.ts";
import { ControlLog } from "../../control/control-log.ts";
import { guard } from "../../control/guard.ts";
import { findPipelineInput } from "../../control/open.ts";
import { fixedTimeZone, type PipelineInput, settledSystem } from "../../control/pipeline.ts";
import { openProducerInput } from "../../control/producer-input.ts";
import { BicistreamError, codeOf } from "../../domain/errors.ts";
import { systemOf } from "../../domain/settings.ts";
import { Link } from "../../kafka/link.ts";
import { endOffsets } from "../../kafka/offsets.ts";
import { Backlog } from "../../producers/kafka/backlog.ts";
import { FencedWriter } from "../../producers/kafka/fenced-writer.ts";
import { LiveStream } from "../../producers/kafka/live-stream.ts";
import { notePresence, PRESENT, presentStations } from "../../producers/kafka/present-stations.ts";
import type { ReplayRecord } from "../../schemas/control.ts";
import { userStateFolder } from "../../state/store/store-folder.ts";
import type { Context } from "../context.ts";
import type { Held, OpenLive } from "../run.ts";

/** A watcher that has a backlog waits this long for the brokers, and then begins without them. */
const START_WAIT_MS = 1500;
/** A stopped watcher goes on sending for this long, because an open transaction would block readers. */
const STOP_WAIT_MS = 5000;
const CHECK_EVERY_MS = 2000;
/** How long a watcher that has been taken over may take to release its backlog. */
const HANDOVER_MS = 15_000;

export interface Producer {
  /** Finds or makes the pipeline's input. Each call gives the same one. */
  open(): Promise<PipelineInput>;
  /**
   * Publishes what the input lacks, until the source ends or the signal aborts. It calls `onAccepted` once it is certain
   * that the source is not refused, with a replay's id. It returns a replay's record, and null for a live source.
   */
  publish(
    signal: AbortSignal,
    onAccepted: (input: PipelineInput, replay?: string) => Promise<void>,
  ): Promise<ReplayRecord | null>;
}

interface LiveOptions {
  readonly name: string;
  readonly partitions?: number | undefined;
  readonly state?: string | undefined;
}

/** Always a folder of its own, so that a sink may be given the same `--state`. The default differs for each cluster. */
function backlogFolderOf({ name, state }: LiveOptions, brokers: readonly string[]): string {
  const cluster = createHash("sha256").update(brokers.toSorted().join()).digest("hex").slice(0, 8);
  return join(state ?? userStateFolder(cluster), `backlog-${name}`);
}

export class LiveInput {
  readonly #folder: string;
  #backlog: Backlog | undefined;
  #holdsUnnamedFeed = false;
  #windows: readonly string[] = [];

  constructor(
    private readonly context: Context,
    private readonly options: LiveOptions,
    private readonly link: Link,
  ) {
    this.#folder = backlogFolderOf(options, link.client.brokers);
    context.vitals.countBacklog = () => this.#backlog?.unsent ?? null;
  }

  /** The pipeline's answer counts, since it may have been reset. The backlog answers if the brokers are away. */
  async held(): Promise<Omit<Held, "catalogue">> {
    const saved = existsSync(this.#folder) ? this.#openIfFree()?.system : undefined;
    this.link.client.waitsForEver = saved !== undefined;
    const asking = findPipelineInput(this.link, this.options.name).then(async (input) => {
      const system = input && (await settledSystem(input));
      this.#holdsUnnamedFeed = system?.id === "";
      return { system, timeZone: input && fixedTimeZone(input, system) };
    });
    return saved ? Promise.race([asking, sleep(START_WAIT_MS, { system: saved, timeZone: saved.timeZone })]) : asking;
  }

  producer(source: OpenLive): Producer {
    const { name, partitions } = this.options;
    // In a pipeline of format 1, a feed has no id. The usual check would therefore accept it as any system.
    if (source.kind === "trips" && this.#holdsUnnamedFeed)
      throw new BicistreamError("PIPELINE_MISMATCH", `The pipeline ${name} holds a live feed; use another --name.`);
    let opening: Promise<PipelineInput> | undefined;
    const open = () =>
      (opening ??= openProducerInput(this.link, { name, partitions, system: systemOf(source.settings), live: true }));

    const publish: Producer["publish"] = async (signal, onAccepted) => {
      // This link stays open when the work is stopped, so that the last transaction can end.
      const own = new Link(this.link.client);
      const joining = open().then(async (input) => {
        await onAccepted(input);
        return this.#join(source, { ...input, link: own, control: new ControlLog(own, name) });
      });
      const checking = task(async (stop) => {
        for (const stream = await joining; ; await sleep(CHECK_EVERY_MS, null, { signal: stop })) await stream.check();
      });
      const flush = async () => (await joining).flush();
      // Only a feed runs ahead of the brokers. Other sources can wait, and another watcher may have moved their position.
      const mayRunAhead = source.kind === "feed" && this.#backlog?.system?.id === systemOf(source.settings).id;
      const batches = from(mayRunAhead ? Promise.race([joining, sleep(START_WAIT_MS)]) : joining).pipe(
        switchMap(() => this.#follow(source, flush)),
        takeUntil(merge(aborted(signal), checking, from(open()).pipe(switchMap(guard)))),
      );
      try {
        await lastValueFrom(batches, { defaultValue: null });
      } finally {
        await Promise.race([flush().catch(() => {}), sleep(STOP_WAIT_MS, null, { ref: false })]);
        own.close();
        const unsent = this.#backlog?.unsent;
        if (unsent)
          this.context.log.warn(
            `${this.#folder} keeps ${counted(unsent, "batch", "batches")} for the next start to send.`,
          );
      }
      return null;
    };
    return { open, publish };
  }

  /** Takes the pipeline over from any other watcher, and settles which position counts. */
  async #join({ kind, settings }: OpenLive, input: PipelineInput): Promise<LiveStream> {
    const { link, control, movements } = input;
    const writer = await FencedWriter.open(input, link, true);
    for (let waitedMs = 0; waitedMs < HANDOVER_MS && !this.#openIfFree(); waitedMs += 100) await link.pause(100);
    const backlog = this.#open();
    const position = await control.position();
    if (kind === "feed" && !position.has(PRESENT)) position.set(PRESENT, JSON.stringify(await presentStations(input)));
    this.#windows = (await control.declared("analysis"))[0]?.settings.windows ?? [];
    const offsets = await endOffsets(link, movements);
    backlog.join({ input: input.record.id, system: systemOf(settings), position, offsets });
    link.client.waitsForEver = true;
    this.context.log.info(`Publishing the ${kind} to ${movements.name}, through the backlog in ${this.#folder}.`);
    return new LiveStream(backlog, writer);
  }

  #follow(source: OpenLive, flush: () => Promise<void>) {
    const { vitals } = this.context;
    const backlog = this.#open();
    const position = backlog.resume();
    const present = new Set(position.get<string[]>(PRESENT));
    // Only a watcher of format 2 wrote "numbers", and it may have counted trips before it had a key for riders.
    const isNew = position.get("numbers") === undefined;
    return source.batches({ position, isNew, windows: this.#windows, stations: [...present] })(async (batch) => {
      if (source.kind === "feed") {
        for (const fact of batch.facts.objects) notePresence(present, fact);
        if (JSON.stringify([...present]) !== backlog.position.get(PRESENT)) position.set(PRESENT, [...present]);
      }
      backlog.append(batch, position);
      vitals.records += batch.facts.length;
      vitals.streamMs = batch.tick.streamMs;
      // A feed's failure is met by the next check.
      if (source.kind === "feed") flush().catch(() => {});
      else await flush();
    });
  }

  #open(): Backlog {
    if (!this.#backlog) {
      this.#backlog = new Backlog(this.#folder);
      this.context.defer(() => this.#backlog?.close());
    }
    return this.#backlog;
  }

  #openIfFree(): Backlog | null {
    try {
      return this.#open();
    } catch (error) {
      if (codeOf(error) === "STORE_LOCKED") return null;
      throw error;
    }
  }
}
