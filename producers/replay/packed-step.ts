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

/** Collects steps whose movements are whole trips, as an intake gives them. User codes become their ids in `users`. */
export class StepPacker {
  #startsMs: number[] = [];
  #fields: number[] = [];
  #others: Fact[] = [];
  #progress = 0;

  constructor(private readonly users: TextSet) {}

  get size(): number {
    return this.#startsMs.length + this.#others.length;
  }

  add({ facts, progress }: Step): void {
    for (const fact of facts) {
      if (fact.kind === "departure") {
        const { startMs, durationS, origin, destination, user, userType, ageRange } = fact.trip;
        const userId = typeof user === "string" ? this.users.idOf(user) : NONE;
        this.#startsMs.push(startMs);
        this.#fields.push(durationS, origin ?? NONE, destination ?? NONE, userId, userType, ageRange);
      } else if (fact.kind !== "arrival") this.#others.push(fact);
    }
    this.#progress = progress;
  }

  take(): PackedStep {
    const [startsMs, fields] = [new Float64Array(this.#startsMs), new Int32Array(this.#fields)];
    const packed = { startsMs, fields, others: this.#others, progress: this.#progress };
    [this.#startsMs, this.#fields, this.#others] = [[], [], []];
    return packed;
  }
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
