/** The layout of EMT's files of 2020, down to key order and spacing. */
import { SIMULATED } from "../input/values/label.ts";
import type { Docks } from "./docks.ts";
import type { Ride } from "./world.ts";

const hex = (value: number, digits: number): string => (value >>> 0).toString(16).padStart(digits, "0");

/**
 * An `_id` is made of the hour, the seed and the trip's index, so trips with different seeds never look like
 * duplicates.
 */
export function tripLines(rides: readonly Ride[], hourMs: number, seed: number): string {
  const idPrefix = hex(hourMs / 1000, 8) + hex(seed, 8);
  const start = `${new Date(hourMs).toISOString().slice(0, 19)}Z`;
  let lines = "";
  for (const [index, { rider, origin, originDock, destination, destinationDock, durationS }] of rides.entries()) {
    lines +=
      `{"_id": {"$oid": "${idPrefix}${hex(index, 8)}"}, "user_day_code": "${rider.code}", ` +
      `"idplug_base": ${destinationDock}, "user_type": ${rider.userType}, "idunplug_base": ${originDock}, ` +
      `"travel_time": ${durationS}, "idunplug_station": ${origin.id}, "ageRange": ${rider.ageRange}, ` +
      `"idplug_station": ${destination.id}, "unplug_hourTime": "${start}", "zip_code": "${SIMULATED}"}\n`;
  }
  return lines;
}

/** The lamp on the station's post: 0 low, 1 high, 2 medium occupancy, 3 out of service. */
function light({ closed, bikes, site }: Docks): number {
  if (closed) return 3;
  return bikes < 0.3 * site.capacity ? 0 : bikes > 0.7 * site.capacity ? 1 : 2;
}

/** `wallMs` is local time, written as if in UTC. */
export function snapshotLine(stock: readonly Docks[], wallMs: number): string {
  const stations = stock.map((docks) => {
    const { id, name, number, place, capacity } = docks.site;
    return (
      `{"activate": 1, "name": "${name}", "reservations_count": 0, "light": ${light(docks)}, ` +
      `"total_bases": ${capacity}, "free_bases": ${docks.free}, "number": "${number}", ` +
      `"longitude": "${place.longitude.toFixed(7)}", "no_available": ${Number(docks.closed)}, "address": "${SIMULATED}", ` +
      `"latitude": "${place.latitude.toFixed(7)}", "dock_bikes": ${docks.bikes}, "id": ${id}}`
    );
  });
  return `{"_id": "${new Date(wallMs).toISOString().slice(0, 23)}000", "stations": [${stations.join(", ")}]}\n`;
}
