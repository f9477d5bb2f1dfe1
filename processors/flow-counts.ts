import type { Flow } from "../domain/pane.ts";

/** A slot holds a station's place in the order of first sight (from 1), its key, its departures and its arrivals. */
const [PLACE, STATION, DEPARTURES, ARRIVALS, FIELDS] = [0, 1, 2, 3, 4];

/**
 * One hour's departures and arrivals by station, in a hash table of its own. A shuffled month of a large city keeps a
 * million of these counts open. With a `Map` of objects, each movement missed the processor's cache several times.
 */
export class FlowCounts {
  size = 0;
  /** Never more than three quarters full. */
  #slots = new Int32Array(16 * FIELDS);

  add(station: number, arrives: boolean): void {
    let at = slotOf(this.#slots, station);
    if (this.#slots[at + PLACE] === 0) at = this.#admit(station);
    this.#slots[at + (arrives ? ARRIVALS : DEPARTURES)]!++;
  }

  /** In the order in which their stations first came. */
  flows(): Flow[] {
    const slots = this.#slots;
    const flows = new Array<Flow>(this.size);
    for (let at = 0; at < slots.length; at += FIELDS) {
      if (slots[at + PLACE] === 0) continue;
      const flow = {
        station: slots[at + STATION]!,
        departures: slots[at + DEPARTURES]!,
        arrivals: slots[at + ARRIVALS]!,
      };
      flows[slots[at + PLACE]! - 1] = flow;
    }
    return flows;
  }

  #admit(station: number): number {
    if (4 * FIELDS * ++this.size > 3 * this.#slots.length) this.#grow();
    const at = slotOf(this.#slots, station);
    this.#slots[at + PLACE] = this.size;
    this.#slots[at + STATION] = station;
    return at;
  }

  #grow(): void {
    const old = this.#slots;
    const slots = new Int32Array(4 * old.length);
    for (let from = 0; from < old.length; from += FIELDS) {
      if (old[from + PLACE] === 0) continue;
      const to = slotOf(slots, old[from + STATION]!);
      for (let field = 0; field < FIELDS; field++) slots[to + field] = old[from + field]!;
    }
    this.#slots = slots;
  }
}

/** The station's slot, or the free one where it belongs. */
function slotOf(slots: Int32Array, station: number): number {
  const mask = slots.length - FIELDS;
  let at = (Math.imul(station, 0x9e3779b1) >>> 12) & mask;
  while (slots[at + PLACE] !== 0 && slots[at + STATION] !== station) at = (at + FIELDS) & mask;
  return at;
}
