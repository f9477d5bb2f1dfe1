/** The producer of a live source. */

import { lastValueFrom, merge, takeUntil } from "rxjs";
import { aborted } from "../../common/tasks.ts";
import { guard } from "../../control/guard.ts";
import { findPipelineInput } from "../../control/open.ts";
import type { PipelineInput } from "../../control/pipeline.ts";
import { openProducerInput } from "../../control/producer-input.ts";
import { fixedTimeZone, settledSystem } from "../../control/system.ts";
import { BicistreamError } from "../../domain/errors.ts";
import { systemOf } from "../../domain/settings.ts";
import type { System } from "../../domain/system.ts";
import { Link } from "../../kafka/link.ts";
import type { Feed } from "../../producers/feed.ts";
import { bookmarksOf, placesIn } from "../../producers/kafka/bookmarks.ts";
import { presentStations } from "../../producers/kafka/present-stations.ts";
import { publishLive } from "../../producers/kafka/publish-live.ts";
import { TripPublisher } from "../../producers/kafka/publish-trips.ts";
import type { ReplayRecord } from "../../schemas/control.ts";
import type { Context } from "../context.ts";
import type { Held, OpenLive } from "../run.ts";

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

export class LiveInput {
  #known: System | null = null;

  constructor(
    private readonly context: Context,
    private readonly options: { readonly name: string; readonly partitions?: number | undefined },
    private readonly link: Link,
  ) {}

  async held(): Promise<Omit<Held, "catalogue">> {
    const earlier = await findPipelineInput(this.link, this.options.name);
    this.#known = (earlier && (await settledSystem(earlier))) ?? null;
    return { system: this.#known, timeZone: earlier ? fixedTimeZone(earlier, this.#known) : null };
  }

  producer(source: OpenLive): Producer {
    const { context, link } = this;
    const { name, partitions } = this.options;
    // In a pipeline of format 1, a feed has no id. The usual check would therefore accept it as any system.
    if (source.kind === "trips" && this.#known?.id === "")
      throw new BicistreamError("PIPELINE_MISMATCH", `The pipeline ${name} holds a live feed; use another --name.`);
    let opening: Promise<PipelineInput> | undefined;
    const open = () =>
      (opening ??= openProducerInput(link, { name, partitions, system: systemOf(source.settings), live: true }));

    return {
      open,
      async publish(signal, onAccepted) {
        const input = await open();
        const announce = async () => {
          await onAccepted(input);
          context.log.info(`Publishing the ${source.kind} to ${input.movements.name}.`);
        };
        if (source.kind === "feed") {
          const position = await placesIn(input);
          const batches = source.batches({ position, isNew: false, stations: await presentStations(input) });
          await announce();
          const saving: Feed = (publish) =>
            batches(async (batch) => {
              await publish(batch);
              await input.control.declare(...bookmarksOf(position.takeChanges()));
            });
          await lastValueFrom(publishLive(input, saving).pipe(takeUntil(aborted(signal))), { defaultValue: null });
          return null;
        }

        // This link stays open when the work is stopped, so that the last transaction can end.
        const own = new Link(link.client);
        context.defer(() => own.close());
        const { places: position, publish, isNew } = await TripPublisher.open(input, own);
        await announce();
        let publishing = Promise.resolve();
        const batches = source.batches({ position, isNew, stations: [] })((batch) => {
          context.vitals.records += batch.facts.length;
          context.vitals.streamMs = batch.tick.streamMs;
          publishing = publish(batch);
          return publishing;
        });
        await lastValueFrom(batches.pipe(takeUntil(merge(aborted(signal), guard(input)))), { defaultValue: null });
        await publishing;
        return null;
      },
    };
  }
}
