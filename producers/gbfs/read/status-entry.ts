/** One station of `station_status.json`. */
import { z } from "zod";
import { count, dockCount, fields, flag, id, orNull } from "./values.ts";

const sum = (counts: readonly number[]) => counts.reduce((total, each) => total + each, 0);

type ByType = readonly (readonly [type: string, count: number])[];

const vehicleTypes = z
  .array(fields({ vehicle_type_id: id, count }))
  .transform((types): ByType => types.map((type) => [type.vehicle_type_id, type.count]));

/**
 * Used before GBFS 2.1 had vehicle types: `[{"mechanical": 3}, {"ebike": 1}]` in Paris, and a single object elsewhere.
 */
const counts = z.record(z.string(), count);
const namedTypes = z
  .union([z.array(counts), counts.transform((one) => [one])])
  .transform((types): ByType => types.flatMap((type) => Object.entries(type)));

const dockTypes = z
  .array(fields({ count: dockCount }))
  .min(1)
  .transform((types) => sum(types.map((type) => type.count)));

/** A fault in a field that decides the station's state rejects the station. Any other faulty field is ignored. */
export const statusEntry = fields({
  station_id: id,
  num_vehicles_available: count.optional(),
  num_bikes_available: count.optional(),
  num_docks_available: dockCount.optional(),
  is_installed: flag.default(true),
  is_renting: flag.default(true),
  is_returning: flag.default(true),
  last_reported: z.unknown().optional(),
  vehicle_types_available: orNull(vehicleTypes),
  num_bikes_available_types: orNull(namedTypes),
  vehicle_docks_available: orNull(dockTypes),
  num_ebikes_available: orNull(count),
  num_vehicles_disabled: orNull(count),
  num_bikes_disabled: orNull(count),
}).transform((entry, context) => {
  const byType = entry.vehicle_types_available ?? entry.num_bikes_available_types;
  const summed = byType && count.safeParse(sum(byType.map(([, bikes]) => bikes))).data;
  const bikes = entry.num_vehicles_available ?? entry.num_bikes_available ?? summed ?? null;
  if (bikes === null) {
    context.issues.push({ code: "custom", input: entry, path: ["count of bikes"] });
    return z.NEVER;
  }
  return {
    station: entry.station_id,
    bikes,
    freeDocks: entry.num_docks_available ?? count.safeParse(entry.vehicle_docks_available).data ?? null,
    closed: !entry.is_installed || !entry.is_renting,
    refusesReturns: !entry.is_returning,
    byType,
    ebikes: entry.num_ebikes_available,
    disabledBikes: entry.num_vehicles_disabled ?? entry.num_bikes_disabled,
    lastReported: entry.last_reported,
  };
});

export type StatusEntry = z.infer<typeof statusEntry>;
