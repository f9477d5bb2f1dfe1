/**
 * A replacement is a replay that takes the place of others. Counts cannot be taken back, so a fold leaves out the panes
 * of a replacement until it is proven, and then folds all panes again without those of the replays that it replaces.
 */
import { createHash } from "node:crypto";
import type { ReplayRecord } from "../schemas/control.ts";

export type Replacement = Pick<ReplayRecord, "id" | "replaces" | "replacedOffsets">;

/**
 * Other replays' ids are hexadecimal. So a fold knows a replacement's panes even before it has read the control topic.
 */
export const isReplacement = (id: string): boolean => /^r[0-9a-f]{15}$/.test(id);

export const replacementId = (...parts: string[]): string =>
  `r${createHash("sha256").update(parts.join()).digest("hex").slice(0, 15)}`;

/** The replays that none has replaced. `isInForce` says which of the replacements have taken effect. */
export function unreplaced<Replay extends Replacement>(
  replays: readonly Replay[],
  isInForce: (replay: Replay) => boolean,
): Replay[] {
  const replaced = new Set(replays.filter(isInForce).flatMap(({ replaces }) => replaces));
  return replays.filter(({ id }) => !replaced.has(id));
}

/** Says which replays count, while these replacements are in force. */
export class Selection {
  constructor(readonly replacements: readonly Replacement[]) {}

  /** The stream of a live source, or null, always counts. */
  counts(replay: string | null): boolean {
    if (replay === null) return true;
    if (this.replacements.some(({ replaces }) => replaces.includes(replay))) return false;
    return !isReplacement(replay) || this.replacements.some(({ id }) => id === replay);
  }

  /** Whether a movement that is in no span counts. */
  countsOffset(partition: number, offset: number): boolean {
    return !this.replacements.some(({ replacedOffsets }) =>
      replacedOffsets.some((range) => range.partition === partition && range.from <= offset && offset < range.to),
    );
  }
}
