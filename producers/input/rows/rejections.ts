import { safeRejection, withoutPersonalData } from "../../../domain/privacy.ts";
import type { Rejection } from "../../../domain/row.ts";
import { MOST_SHOWN_LENGTH } from "../limits.ts";
import { decode, detached, shortened } from "../text/encoding.ts";

type Facts = Omit<Rejection, "kind" | "text">;

const shown = (text: string): string => shortened(text.trimEnd(), MOST_SHOWN_LENGTH);

/** A whole record. It may be a trip in any file, so what could be personal is always hidden. */
export function rejectedRecord(facts: Facts, raw: string): Rejection {
  // A character takes at most four bytes.
  const start = shown(decode(raw.slice(0, 4 * MOST_SHOWN_LENGTH)));
  return { kind: "rejection", ...facts, text: detached(withoutPersonalData(start)) };
}

/** One entry in a list of stations. */
export const rejectedStation = (facts: Facts, station: unknown): Rejection =>
  safeRejection({ kind: "rejection", ...facts, text: shown(JSON.stringify(station)) });
