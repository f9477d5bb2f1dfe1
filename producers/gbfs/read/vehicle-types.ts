import { z } from "zod";
import { FeedFailure } from "../failure.ts";
import type { Envelope } from "./documents.ts";
import type { StatusEntry } from "./status-entry.ts";
import { fields, id, line, orNull } from "./values.ts";

/** Whether each type in `vehicle_types.json` is an e-bike. */
export type VehicleTypes = ReadonlyMap<string, boolean>;

const vehicleType = fields({ vehicle_type_id: id, form_factor: line.catch("bicycle"), propulsion_type: line });
const typeList = fields({ vehicle_types: z.array(orNull(vehicleType)) });

export function vehicleTypesOf({ data }: Envelope): VehicleTypes {
  const types = typeList.safeParse(data).data?.vehicle_types.filter((type) => type !== null);
  if (!types) throw new FeedFailure("holds no list of vehicle types");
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
