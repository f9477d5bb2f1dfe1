import { differencesOf, inWords } from "../../../analyses/own/differences.ts";
import { BicistreamError } from "../../../domain/errors.ts";
import type { TableFingerprint } from "../../../domain/settings.ts";
import type { Fold } from "../../../state/fold.ts";

const BOOKMARK = "own-tables";

/**
 * Records the user's own tables in a live history, and refuses other tables once a trip has been counted. The store
 * keeps counts and not trips, so a table that was added or changed later, or left out for a while, would stay
 * incomplete for ever.
 */
export function fixOwnTables({ bookmarks, ledger, settings }: Fold, out: string): void {
  const stored = (bookmarks.startingWith(BOOKMARK)[0]?.[1] ?? []) as TableFingerprint[];
  const given = settings.ownTables ?? [];
  const differences = differencesOf(stored, given);
  if (differences.length === 0) return;
  if (ledger.counted > 0) {
    throw new BicistreamError(
      "STORE_MISMATCH",
      `The history in ${out} was counted with other tables: ${inWords(differences)}. Give the --analysis that it was begun with${stored.length === 0 ? ", which is none" : ""}. Or count the trips again: watch the files that hold them with another --out, since the store keeps only counts.`,
    );
  }
  bookmarks.put(
    BOOKMARK,
    given.map(({ name, where, keys, tallyNames, version }) => ({ name, where, keys, tallyNames, version })),
  );
}
