/** Words about vans, for the dashboard and the driver's page. */
import { counted } from "../../domain/text.ts";
import type { FleetView, Stop } from "../../monitor/fleet/protocol.ts";
import { timesIn } from "./times.ts";

export const taskText = (bikes: number): string =>
  `${bikes > 0 ? "Load" : "Leave"} ${counted(Math.abs(bikes), "bike")}`;

export function reasonText({ bikes, found, avoids }: Stop): string {
  const stock = `It should have ${found === 0 ? "no bikes" : `about ${counted(found, "bike")}`} when you arrive.`;
  const lack = bikes > 0 ? "no free dock" : "no bike";
  if (avoids >= 1) return `${stock} This spares about ${counted(Math.round(avoids), "rider")} from finding ${lack}.`;
  if (avoids > 0) return `${stock} This makes it less likely that a rider finds ${lack}.`;
  return `${stock} ${bikes > 0 ? "The next stops need these bikes more." : "This makes room in the van for the next stops."}`;
}

/** Why no new stops are given, or null while they are. */
export function pauseText({ state, trouble, opensMs, timeZone }: FleetView): string | null {
  switch (state) {
    case "no_stock":
      return "There are no stock readings to plan from. Trips alone do not tell what a van would find.";
    case "stale_stock":
      return "Every reading is old, so no new stop is planned until fresh ones come.";
    case "off_shift":
      return `The next shift starts at ${timesIn(timeZone).time(opensMs ?? 0)}. Its first stops may still change.`;
    case "trouble":
      return trouble;
    default:
      return null;
  }
}
