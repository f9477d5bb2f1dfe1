/** One station of `station_status.json`. */
import { z } from "zod";
import { RequestFailure } from "../../../common/http.ts";
import type { Envelope } from "./documents.ts";
import { count, dockCount, fields, flag, id, line, orNull } from "./values.ts";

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

/** Whether each type in `vehicle_types.json` is an e-bike. */
export type VehicleTypes = ReadonlyMap<string, boolean>;

const vehicleType = fields({ vehicle_type_id: id, form_factor: line.catch("bicycle"), propulsion_type: line });
const typeList = fields({ vehicle_types: z.array(orNull(vehicleType)) });

export function vehicleTypesOf({ data }: Envelope): VehicleTypes {
  const types = typeList.safeParse(data).data?.vehicle_types.filter((type) => type !== null);
  if (!types) throw new RequestFailure("holds no list of vehicle types");
  return new Map(
    types.map((type) => [
      type.vehicle_type_id,
      /bicycle$/i.test(type.form_factor) && /^electric/i.test(type.propulsion_type),
    ]),
  );
}

const EBIKE_NAME = /^(e[-_ ]?bike|electric([-_ ]?bike)?)$/i;

/**
 * The number of e-bikes, or null if the feed does not give it or contradicts itself. A type that is not in
 * `vehicle_types.json` is judged by its name.
 */
export function ebikesOf({ ebikes, byType, bikes }: StatusEntry, types: VehicleTypes): number | null {
  const electric = byType?.filter(([type]) => types.get(type) ?? EBIKE_NAME.test(type)) ?? [];
  // A station may leave out a type of which it has none.
  const tells = electric.length > 0 || (byType !== null && [...types.values()].includes(true));
  const count = ebikes ?? (tells ? electric.reduce((total, [, each]) => total + each, 0) : null);
  return count !== null && count <= bikes ? count : null;
}
