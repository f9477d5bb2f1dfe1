import { lastValueFrom, merge, takeUntil } from "rxjs";
import { aborted } from "../common/tasks.ts";
import { guard } from "../control/guard.ts";
import { TOPIC_KINDS, topicName } from "../control/names.ts";
import { findPipelineInput } from "../control/open.ts";
import { openProducerInput } from "../control/producer-input.ts";
import { fixedTimeZone, settledSystem } from "../control/system.ts";
import { Calendar } from "../domain/calendar.ts";
import { BicistreamError } from "../domain/errors.ts";
import { Link } from "../kafka/link.ts";
import { follow } from "../producers/follow/follow.ts";
import { liveTopic } from "../producers/follow/topic.ts";
import { layoutsWith } from "../producers/input/layouts/list.ts";
import { TripPublisher } from "../producers/kafka/publish-trips.ts";
import type { Context } from "./context.ts";
import { isAssumed, liveSystem } from "./live-system.ts";
import { connect } from "./options/connection.ts";
import { catalogueOf } from "./options/counting.ts";
import { givenLevels } from "./options/levels.ts";
import type { KafkaOptions } from "./options/shared.ts";
import { openHealth } from "./outputs/outputs.ts";
import { shareChoices } from "./transports/choices.ts";
import type { WatchOptions } from "./watch.ts";
import { openTripSource, requirePath } from "./watch-trips.ts";

/** Publishes live trips until the signal aborts or a pipe ends. */
export async function watchTripsIntoKafka(
  context: Context,
  options: WatchOptions & KafkaOptions,
  from: { readonly path: string } | { readonly topic: string },
): Promise<void> {
  const { log, vitals, signal } = context;
  const { name, partitions } = options;
  if ("topic" in from && TOPIC_KINDS.some((kind) => topicName(name, kind) === from.topic)) {
    throw new BicistreamError("USAGE", `${from.topic} is the pipeline's own; --topic names a topic of JSON trips.`);
  }
  const given = { levels: givenLevels(options), catalogue: await catalogueOf(options, log) };
  const link = connect(context, options);
  await openHealth(context, options);
  const earlier = await findPipelineInput(link, name);
  const known = earlier && (await settledSystem(earlier));
  if (!known && "path" in from) requirePath(from.path);
  const system = liveSystem(options, known ?? null, earlier ? fixedTimeZone(earlier, known ?? null) : null);
  const calendar = new Calendar(system.timeZone);
  const source =
    "path" in from
      ? await openTripSource(context, options, from.path, system)
      : await liveTopic(link, from.topic, {
          calendar,
          onlyEmt: isAssumed(system, options),
          layouts: layoutsWith(options.columns),
          log,
        });
  const brokerTrouble = vitals.findTrouble;
  vitals.findTrouble = () => brokerTrouble() ?? source.trouble;

  // In a pipeline of format 1, a feed has no id. The usual check would therefore accept it as any system.
  if (known?.id === "")
    throw new BicistreamError("PIPELINE_MISMATCH", `The pipeline ${name} holds a live feed; use another --name.`);
  const input = await openProducerInput(link, { name, partitions, system, live: true });
  await shareChoices(input.control, given, log);
  const own = new Link(link.client);
  context.defer(() => own.close());
  const { places, publish, isNew } = await TripPublisher.open(input, own);
  log.info(
    `Publishing the trips to ${input.movements.name}. "process" counts them, and "sink" and "monitor" show them.`,
  );

  // We wait for the last publication before we end, because an open transaction blocks readers until it times out.
  let publishing = Promise.resolve();
  const batches = follow(source, places, { isNew })((batch) => {
    vitals.records += batch.facts.length;
    vitals.streamMs = batch.tick.streamMs;
    publishing = publish(batch);
    return publishing;
  });
  await lastValueFrom(batches.pipe(takeUntil(merge(aborted(signal), guard(input)))), { defaultValue: null });
  await publishing;
}
