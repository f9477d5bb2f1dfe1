import { type Fact, stationOf } from "../../domain/event.ts";
import { entry } from "../../domain/maps.ts";
import { partitionsOf } from "../../kafka/offsets.ts";
import { Outbox, type Topic } from "../../kafka/outbox.ts";
import { partitionFor } from "../../kafka/partitioner.ts";
import { timeHeaders } from "../../schemas/event-time.ts";
import { encodeEvent } from "../../schemas/events.ts";
import type { Batch } from "../feed.ts";

export const TICK_KEY = Buffer.from("tick");

function keyOf(fact: Fact): string | number {
  switch (fact.kind) {
    case "departure":
    case "arrival":
      return stationOf(fact) ?? "none";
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
export function routes(movements: Topic): (fact: Fact) => { key: Buffer; partition: number } {
  const known = new Map<string | number, { key: Buffer; partition: number }>();
  const route = (id: string | number) => {
    const key = Buffer.from(String(id));
    return { key, partition: partitionFor(key, movements.partitions) };
  };
  return (fact) => entry(known, keyOf(fact), route);
}

/** Makes a live feed's batch into records, in no span: one for each fact, then the tick on every partition. */
export function router(movements: Topic): (batch: Batch, outbox?: Outbox) => Outbox {
  const routeOf = routes(movements);
  return ({ facts, tick }, outbox = new Outbox()) => {
    for (const fact of facts) {
      const { key, partition } = routeOf(fact);
      outbox.add(movements.name, partition, key, encodeEvent(fact), timeHeaders(fact));
    }
    for (const partition of partitionsOf(movements)) outbox.add(movements.name, partition, TICK_KEY, encodeEvent(tick));
    return outbox;
  };
}
