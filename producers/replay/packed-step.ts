/** A step in a form that passes between threads without being copied object by object. */
import type { Fact } from "../../domain/event.ts";
import type { TextSet } from "../../domain/text-set.ts";
import type { Trip } from "../../domain/trip.ts";
import type { Step } from "./timeline.ts";

export interface PackedStep {
  readonly startsMs: Float64Array<ArrayBuffer>;
  /** The other fields of each trip, in a row. */
  readonly fields: Int32Array<ArrayBuffer>;
  /** The facts that are no movements. */
  readonly others: readonly Fact[];
  readonly progress: number;
}

const FIELDS = 6;
const NONE = -1;

/** For steps whose movements are whole trips, as an intake gives them. User codes become their ids in `users`. */
export function packSteps(steps: readonly Step[], users: TextSet): PackedStep {
  const trips: Trip[] = [];
  const codes: string[] = [];
  const others: Fact[] = [];
  for (const { facts } of steps) {
    for (const fact of facts) {
      if (fact.kind === "departure") {
        trips.push(fact.trip);
        if (fact.trip.user !== null) codes.push(String(fact.trip.user));
      } else if (fact.kind !== "arrival") others.push(fact);
    }
  }
  const userIds = users.idsOf(codes);
  const startsMs = new Float64Array(trips.length);
  const fields = new Int32Array(FIELDS * trips.length);
  for (let i = 0, at = 0, next = 0; i < trips.length; i++) {
    const trip = trips[i]!;
    startsMs[i] = trip.startMs;
    fields[at++] = trip.durationS;
    fields[at++] = trip.origin ?? NONE;
    fields[at++] = trip.destination ?? NONE;
    fields[at++] = trip.user === null ? NONE : userIds[next++]!;
    fields[at++] = trip.userType;
    fields[at++] = trip.ageRange;
  }
  return { startsMs, fields, others, progress: steps.at(-1)?.progress ?? 1 };
}

export function unpackStep({ startsMs, fields, others, progress }: PackedStep): Step {
  const facts = others.slice();
  const optional = (at: number) => (fields[at] === NONE ? null : fields[at]!);
  for (let i = 0, at = 0; i < startsMs.length; i++, at += FIELDS) {
    const trip: Trip = {
      startMs: startsMs[i]!,
      durationS: fields[at]!,
      origin: optional(at + 1),
      destination: optional(at + 2),
      user: optional(at + 3),
      userType: fields[at + 4]!,
      ageRange: fields[at + 5]!,
    };
    facts.push({ kind: "departure", trip });
    if (trip.destination !== null) facts.push({ kind: "arrival", trip });
  }
  return { facts, progress };
}
