import type { AlertLevels } from "../domain/alert.ts";
import { BicistreamError } from "../domain/errors.ts";

const usage = (message: string) => new BicistreamError("USAGE", message);

export function levelsOf({ alertAt, lowAt, lowClear, crowdedAt, crowdedClear }: AlertLevels): AlertLevels {
  if (lowClear <= lowAt) throw usage(`--low-clear (${lowClear}) must be above --low-at (${lowAt}).`);
  if (crowdedClear <= crowdedAt)
    throw usage(`--crowded-clear (${crowdedClear}) must be above --crowded-at (${crowdedAt}).`);
  return { alertAt, lowAt, lowClear, crowdedAt, crowdedClear };
}
