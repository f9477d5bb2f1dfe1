/**
 * Facts as they pass from the reader thread to the main thread. Columns are moved without a copy. Objects are copied
 * field by field, which would take longer than reading them, so the readings among them travel in a column too.
 */

import { entry } from "../../common/collections.ts";
import { Facts } from "../../domain/facts.ts";
import { withDetails } from "../../domain/stock.ts";

/** A reading's station, bikes, free docks, flags, e-bikes and disabled bikes. A count that is not known is -1. */
const FIELDS = 6;
const CLOSED = 1;
const REFUSES_RETURNS = 2;

export interface PackedFacts {
  /** Its objects lack the readings. */
  readonly facts: Facts;
  readonly stations: readonly string[];
  /** In the order of the rows. */
  readonly readings: Int32Array;
}

/** Returns the message, and the memory to move with it. The facts must not be used afterwards. */
export function pack(facts: Facts): [PackedFacts, ArrayBuffer[]] {
  const stations = new Map<string, number>();
  const nextNumber = () => stations.size;
  const readings = new Int32Array(FIELDS * facts.objects.length);
  const others: Facts["objects"] = [];
  for (let row = 0, at = 0; row < facts.length && facts.objects.length > 0; row++) {
    if (facts.isMovement(row)) continue;
    const fact = facts.objectAt(row);
    if (fact.kind !== "reading") {
      facts.object[row] = others.push(fact) - 1;
      continue;
    }
    readings[at++] = entry(stations, fact.station, nextNumber);
    readings[at++] = fact.bikes;
    readings[at++] = fact.freeDocks ?? -1;
    readings[at++] = (fact.closed ? CLOSED : 0) | (fact.refusesReturns ? REFUSES_RETURNS : 0);
    readings[at++] = fact.ebikes ?? -1;
    readings[at++] = fact.disabledBikes ?? -1;
  }
  const packed = { facts: Object.assign(facts, { objects: others }), stations: [...stations.keys()], readings };
  return [packed, [...facts.buffers, readings.buffer]];
}

const orNull = (count: number) => (count < 0 ? null : count);

export function unpack({ facts: fields, stations, readings }: PackedFacts): Facts {
  const facts = Facts.revived(fields);
  for (let row = 0, at = 0; row < facts.length && stations.length > 0; row++) {
    if (!facts.isReading(row)) continue;
    const flags = readings[at + 3]!;
    const reading = withDetails(
      {
        kind: "reading" as const,
        station: stations[readings[at]!]!,
        timeMs: facts.timeMs[row]!,
        bikes: readings[at + 1]!,
        freeDocks: orNull(readings[at + 2]!),
        closed: (flags & CLOSED) !== 0,
      },
      {
        refusesReturns: (flags & REFUSES_RETURNS) !== 0,
        ebikes: orNull(readings[at + 4]!),
        disabledBikes: orNull(readings[at + 5]!),
      },
    );
    facts.object[row] = facts.objects.push(reading) - 1;
    at += FIELDS;
  }
  return facts;
}
