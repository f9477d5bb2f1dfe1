import { lastValueFrom, takeUntil } from "rxjs";
import { aborted } from "../common/tasks.ts";
import { findPipelineInput } from "../control/open.ts";
import { openProducerInput } from "../control/producer-input.ts";
import { fixedTimeZone, settledSystem } from "../control/system.ts";
import type { Trouble } from "../domain/trouble.ts";
import { type FeedOptions, openFeed } from "../producers/gbfs/open-feed.ts";
import { bookmarksOf, placesIn } from "../producers/kafka/bookmarks.ts";
import { presentStations } from "../producers/kafka/present-stations.ts";
import { publishLive } from "../producers/kafka/publish-live.ts";
import type { Context } from "./context.ts";
import { connect } from "./options/connection.ts";
import { type CountingOptions, catalogueOf } from "./options/counting.ts";
import { givenLevels } from "./options/levels.ts";
import type { KafkaOptions, LevelOptions, ServerOptions } from "./options/shared.ts";
import { openHealth } from "./outputs/outputs.ts";
import { shareChoices } from "./transports/choices.ts";
import { afterHistory, type HistoryOptions } from "./watch-history.ts";

/** Publishes a live feed until the signal aborts. */
export async function watchIntoKafka(
  context: Context,
  options: KafkaOptions & ServerOptions & HistoryOptions & LevelOptions & Pick<CountingOptions, "stations">,
  url: string,
  feedOptions: FeedOptions,
): Promise<void> {
  const { log, vitals, signal } = context;
  const { name, partitions } = options;
  const given = { levels: givenLevels(options), catalogue: await catalogueOf(options, log) };
  const link = connect(context, options);
  await openHealth(context, options);
  const brokerTrouble = vitals.findTrouble;
  const alsoTell = (trouble: () => Trouble | null) => {
    vitals.findTrouble = () => brokerTrouble() ?? trouble();
  };

  const earlier = await findPipelineInput(link, name);
  const known = earlier && (await settledSystem(earlier));
  // If a processor has already fixed the pipeline's time zone, we use that zone as if it were our own option. If the
  // system is known, `openFeed` keeps the system's zone by itself.
  const timeZone = feedOptions.timeZone ?? (earlier && !known ? fixedTimeZone(earlier, null) : null) ?? undefined;
  const feed = await openFeed(url, { ...feedOptions, known, timeZone, onWait: alsoTell });
  alsoTell(feed.trouble);

  const input = await openProducerInput(link, { name, partitions, system: feed.system, live: true });
  await shareChoices(input.control, given, log);
  const news = afterHistory(context, options, feed, await presentStations(input), {
    has: async (name) => (await placesIn(input)).get(name) !== undefined,
    add: (name) => input.control.declare(...bookmarksOf(new Map([[name, true]]))),
  });
  const batches = publishLive(input, news);
  log.info(`Publishing the feed to ${input.movements.name}.`);
  await lastValueFrom(batches.pipe(takeUntil(aborted(signal))), { defaultValue: null });
}
