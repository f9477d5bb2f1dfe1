/** Shares the alert levels and the station list among the stages of a pipeline. */

import type { Log } from "../../common/log.ts";
import { type SavedChoices, savedChoices, saveLevels, saveStations } from "../../control/choices.ts";
import { ControlLog } from "../../control/control-log.ts";
import { DEFAULT_LEVELS } from "../../domain/alert.ts";
import type { Choices } from "../../domain/settings.ts";
import type { Catalogue } from "../../domain/station.ts";
import { partitionCounts } from "../../kafka/admin.ts";
import type { Link } from "../../kafka/link.ts";
import { catalogueFrom, NO_CATALOGUE } from "../../producers/catalogue/catalogue.ts";
import type { CountingOptions } from "../options/counting.ts";
import {
  changedLevels,
  isSameList,
  type LevelOptions,
  levelsInWords,
  levelsOf,
  listInWords,
} from "../options/shared.ts";

/** What a stage was given. A catalogue that has no list was not given. */
export interface GivenChoices {
  readonly levels?: LevelOptions;
  readonly catalogue: Catalogue;
  /** Those of a sink's store. They count where the pipeline has none: in format 2, or after Kafka lost the record. */
  readonly storedLevels?: LevelOptions | undefined;
}

/** Saves what a stage was given, where the pipeline has something else, and says so. */
export async function shareChoices(control: ControlLog, given: GivenChoices, log: Log): Promise<void> {
  const saved = await savedChoices(control);
  const before = { ...DEFAULT_LEVELS, ...saved.levels };
  const wanted = { ...changedLevels(DEFAULT_LEVELS, given.storedLevels ?? {}), ...saved.levels, ...given.levels };
  const after = levelsOf(wanted);
  await saveLevels(control, changedLevels(saved.levels, wanted));
  const changed = changedLevels(before, after);
  const whose = `Every stage of the pipeline ${control.name} now uses`;
  if (Object.keys(changed).length > 0) {
    const isReplacing = Object.keys(changed).some((name) => name in saved.levels);
    log[isReplacing ? "warn" : "info"](`${whose} ${levelsInWords(changed, before)}.`);
  }

  const { list } = given.catalogue;
  const savedList = list && saved.stations?.read();
  if (!list || isSameList(list, savedList)) return;
  await saveStations(control, list, saved.stations);
  log[savedList ? "warn" : "info"](`${whose} ${listInWords(list, savedList)}.`);
}

/**
 * Returns a function that reads the pipeline's present choices. Its answer is the same object until they change. What
 * it has read once stays in use if Kafka loses the record.
 */
export function choiceReader(control: ControlLog, log: Log): () => Promise<Choices> {
  let known: { readonly choices: Choices; readonly stations: SavedChoices["stations"] } | undefined;
  return async () => {
    const saved = await savedChoices(control);
    const before = known?.choices ?? { levels: DEFAULT_LEVELS, catalogue: NO_CATALOGUE };
    const changed = changedLevels(before.levels, saved.levels);
    const list = saved.stations?.pieces[0] === known?.stations?.pieces[0] ? undefined : saved.stations?.read();
    const news = [levelsInWords(changed, known && before.levels), list && listInWords(list)].filter(Boolean);
    if (known && news.length === 0) return known.choices;
    if (known) log.info(`Another stage has changed the pipeline, which now uses ${news.join(", and ")}.`);
    const choices = {
      levels: { ...before.levels, ...changed },
      catalogue: list ? await catalogueFrom(list) : before.catalogue,
    };
    known = { choices, stations: saved.stations };
    return choices;
  };
}

/**
 * The catalogue for filters that may name a district, when `--stations` is not given. It comes from the first of these
 * pipelines that has one.
 */
export async function savedCatalogueFor(
  { stations, district, origin }: CountingOptions,
  link: Link,
  names: readonly string[],
): Promise<Catalogue | undefined> {
  if (stations || !(district || origin)) return undefined;
  for (const control of names.map((name) => new ControlLog(link, name))) {
    const exists = (await partitionCounts(link, [control.topic])).size > 0;
    const list = exists && (await savedChoices(control)).stations?.read();
    if (list) return catalogueFrom(list);
  }
  return undefined;
}
