import { safeRejection, withoutPersonalData } from "../../../domain/privacy.ts";
import type { Rejection } from "../../../domain/row.ts";
import { MOST_SHOWN_LENGTH } from "../limits.ts";
import { decode, detached, shortened } from "../text/encoding.ts";

type Facts = Omit<Rejection, "kind" | "text">;

const shown = (text: string): string => shortened(text.trimEnd(), MOST_SHOWN_LENGTH);

/** Rejects a whole record. A record of any file may be a trip, so anything that could be personal is always hidden. */
export function rejectedRecord(facts: Facts, raw: string): Rejection {
  // A character takes at most four bytes.
  const start = shown(decode(raw.slice(0, 4 * MOST_SHOWN_LENGTH)));
  return { kind: "rejection", ...facts, text: detached(withoutPersonalData(start)) };
}

/** Rejects one entry of a list of stations. */
export const rejectedStation = (facts: Facts, station: unknown): Rejection =>
  safeRejection({ kind: "rejection", ...facts, text: shown(JSON.stringify(station)) });
