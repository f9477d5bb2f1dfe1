/**
 * Finds the duplicates among live trips that have no id, as `replay/duplicates.ts` does for files at rest. Equal rows in
 * one part of a source are friends. A row that another part had too is a *repeat*. It may be a friend as well, so it is a
 * duplicate only in a part that turns out to be a copy.
 */
import { entry } from "../../common/collections.ts";
import { withMadeId } from "../input/values/made-id.ts";
import type { Found, Position } from "./step.ts";
import type { TripIds } from "./trip-ids.ts";

const COPIES = "copy/1/";
/** So many different repeats show a copy even in the middle of a part that has earlier trips of its own. */
const LEAST_INNER_REPEATS = 5;

interface Unnamed {
  readonly found: Found;
  /** Made from the trip's times and stations, so friends share it. */
  readonly id: string;
  readonly startMs: number;
  readonly isRepeat: boolean;
}

export class Copies {
  /** For each part in doubt: some of its different repeats, and how many more repeats than other rows it has had since. */
  readonly #doubts = new Map<string, { readonly ids: Set<string>; lead: number }>();
  /** The latest number of each series, so that a large group is not counted from 1 for each of its rows. */
  readonly #numbers = new Map<string, number>();

  constructor(
    private readonly ids: Pick<TripIds, "add">,
    private readonly position: Position,
  ) {}

  /** Notes the step's trips that have no id, and returns those of them that are duplicates. */
  duplicatesIn(step: readonly Found[]): Set<Found> {
    const parts = new Map<string, Unnamed[]>();
    for (const found of step) {
      const trip = found.rows.find((row) => row.kind === "trip");
      if (found.part === undefined || trip?.id !== null) continue;
      const id = withMadeId(trip).id!;
      const number = this.#addNext(id, ` in ${found.part}`);
      const isRepeat = !this.ids.add(numbered(id, number));
      entry(parts, found.part, () => []).push({ found, id, startMs: trip.startMs, isRepeat });
    }
    const duplicates = new Set<Found>();
    for (const [part, rows] of parts) {
      const repeats = rows.filter(({ isRepeat }) => isRepeat);
      const isCopy = this.#isCopy(part, rows, repeats);
      for (const { found, id } of repeats) {
        if (isCopy) duplicates.add(found);
        else this.#addNext(id, "");
      }
    }
    return duplicates;
  }

  /** It is one if it has more than one group of repeats, and they are at least half of its trips in their period. */
  #isCopy(part: string, rows: readonly Unnamed[], repeats: readonly Unnamed[]): boolean {
    if (this.position.get(COPIES + part)) return true;
    if (repeats.length === 0 && !this.#doubts.has(part)) return false;
    const doubt = entry(this.#doubts, part, () => ({ ids: new Set<string>(), lead: 0 }));
    let [firstMs, lastMs] = [Infinity, -Infinity];
    for (const { id, startMs } of repeats) {
      if (doubt.ids.size < LEAST_INNER_REPEATS) doubt.ids.add(id);
      [firstMs, lastMs] = [Math.min(firstMs, startMs), Math.max(lastMs, startMs)];
    }
    const fromMs = doubt.ids.size < LEAST_INNER_REPEATS ? -Infinity : firstMs;
    const others = rows.filter(({ isRepeat, startMs }) => !isRepeat && startMs >= fromMs);
    doubt.lead += repeats.length;
    const isCopy = doubt.ids.size > 1 && doubt.lead >= others.filter(({ startMs }) => startMs <= lastMs).length;
    doubt.lead -= others.length;
    if (isCopy) this.position.set(COPIES + part, true);
    return isCopy;
  }

  /** Adds the first id of a series that is not known yet, and returns its number. */
  #addNext(id: string, series: string): number {
    let number = (this.#numbers.get(id + series) ?? 0) + 1;
    while (!this.ids.add(numbered(id, number) + series)) number++;
    if (this.#numbers.size > 10_000) this.#numbers.clear();
    if (number > 1) this.#numbers.set(id + series, number);
    return number;
  }
}

/** The first has the plain made id, which an equal row gets if the file's times turn out to be finer than a second. */
const numbered = (id: string, number: number) => (number === 1 ? id : `${id} ${number}`);
