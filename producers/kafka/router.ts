import { entry } from "../../common/maps.ts";
import type { Facts } from "../../domain/facts.ts";
import { stationIdOf } from "../../domain/station-id.ts";
import { partitionsOf } from "../../kafka/offsets.ts";
import { Outbox, type Topic } from "../../kafka/outbox.ts";
import { partitionFor } from "../../kafka/partitioner.ts";
import { timeHeaders } from "../../schemas/event-time.ts";
import { encodeEvent, encodeRow } from "../../schemas/events.ts";
import type { Batch } from "../feed.ts";

export const TICK_KEY = Buffer.from("tick");

function keyOf(facts: Facts, row: number): string | number {
  if (facts.isMovement(row)) return facts.stationAt(row) ?? "none";
  const fact = facts.objectAt(row);
  switch (fact.kind) {
    case "reading":
    case "absence":
      return fact.station;
    case "station":
      return fact.station.id;
    default:
      return "ledger";
  }
}

/** Gives each fact its key, and its station's partition. */
export function routes(movements: Topic): (facts: Facts, row: number) => { key: Buffer; partition: number } {
  const known = new Map<string | number, { key: Buffer; partition: number }>();
  const route = (id: string | number) => {
    const key = Buffer.from(String(typeof id === "number" ? stationIdOf(id) : id));
    return { key, partition: partitionFor(key, movements.partitions) };
  };
  return (facts, row) => entry(known, keyOf(facts, row), route);
}

export const headersOf = (facts: Facts, row: number): ReturnType<typeof timeHeaders> =>
  facts.isMovement(row) ? undefined : timeHeaders(facts.objectAt(row));

/**
 * Turns a live feed's batch into records, without spans: one record for each fact, then the tick on every partition.
 */
export function router(movements: Topic): (batch: Batch, outbox?: Outbox) => Outbox {
  const routeOf = routes(movements);
  return ({ facts, tick }, outbox = new Outbox()) => {
    for (let row = 0; row < facts.length; row++) {
      const { key, partition } = routeOf(facts, row);
      outbox.add(movements.name, partition, key, encodeRow(facts, row), headersOf(facts, row));
    }
    for (const partition of partitionsOf(movements)) outbox.add(movements.name, partition, TICK_KEY, encodeEvent(tick));
    return outbox;
  };
}
