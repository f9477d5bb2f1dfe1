/** The alert levels and the station list: which of them were given, and how a change is put into words. */

import { printable } from "../../common/safe-text.ts";
import { type AlertLevels, DEFAULT_LEVELS } from "../../domain/alert.ts";
import { BicistreamError } from "../../domain/errors.ts";
import type { StationList } from "../../domain/station.ts";
import type { LevelOptions } from "./shared.ts";

const OPTIONS = {
  alertAt: "--alert-at",
  lowAt: "--low-at",
  lowClear: "--low-clear",
  crowdedAt: "--crowded-at",
  crowdedClear: "--crowded-clear",
} satisfies Record<keyof AlertLevels, string>;
const NAMES = Object.keys(OPTIONS) as (keyof AlertLevels)[];

const PAIRS = [
  ["lowAt", "lowClear"],
  ["crowdedAt", "crowdedClear"],
] as const;

const only = (levels: LevelOptions, keeps: (name: keyof AlertLevels) => boolean): LevelOptions =>
  Object.fromEntries(
    NAMES.filter((name) => levels[name] !== undefined && keeps(name)).map((name) => [name, levels[name]]),
  );

/** The levels among these options. Throws if two of them contradict each other. */
export function givenLevels(options: LevelOptions): LevelOptions {
  for (const [opens, clears] of PAIRS) {
    if ((options[clears] ?? Infinity) > (options[opens] ?? -Infinity)) continue;
    const message = `${OPTIONS[clears]} (${options[clears]}) must be above ${OPTIONS[opens]} (${options[opens]}).`;
    throw new BicistreamError("USAGE", message);
  }
  return only(options, () => true);
}

/** Each level as it is given, or else as it was saved, or else the default. */
export function levelsOf(options: LevelOptions, saved: LevelOptions = {}): AlertLevels {
  const levels = { ...DEFAULT_LEVELS, ...saved, ...givenLevels(options) };
  return { ...levels, ...givenLevels(levels) };
}

/** The levels of `after` that `before` does not have. */
export const changedLevels = (before: LevelOptions, after: LevelOptions): LevelOptions =>
  only(after, (name) => after[name] !== before[name]);

/** The levels as options. Where `before` has another value, that is named too. */
export const levelsInWords = (levels: LevelOptions, before: LevelOptions = levels): string =>
  NAMES.filter((name) => levels[name] !== undefined)
    .map(
      (name) => `${OPTIONS[name]} ${levels[name]}${before[name] === levels[name] ? "" : ` (it was ${before[name]})`}`,
    )
    .join(", ");

/** The names of the files do not matter. */
export const isSameList = (list: StationList, other: StationList | undefined): boolean =>
  JSON.stringify(list.content) === JSON.stringify(other?.content);

export const listInWords = (list: StationList, before?: StationList): string =>
  printable(
    `the stations of ${list.files.join(", ")}${before ? ` (they were those of ${before.files.join(", ")})` : ""}`,
  );
