import type { Place } from "../domain/station.ts";

/** The time zone in which most of these places lie, or null when there is none. */
export async function timeZoneAt(places: readonly Place[]): Promise<string | null> {
  // Loaded here because most inputs name their zone, and never need the map.
  const { default: lookUp } = await import("@photostructure/tz-lookup");
  const votes = new Map<string, number>();
  for (const { latitude, longitude } of places) {
    const zone = lookUp(latitude, longitude);
    votes.set(zone, (votes.get(zone) ?? 0) + 1);
  }
  const [winner] = [...votes].sort(([a, x], [b, y]) => y - x || (a < b ? -1 : 1));
  return winner?.[0] ?? null;
}
