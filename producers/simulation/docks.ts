import type { Site } from "./city.ts";
import { below, type Random } from "./random.ts";

const CLOSURES_PER_HOUR = 0.0004;
const BREAKAGES_PER_HOUR = 0.004;
const REPAIRS_PER_HOUR = 0.03;

/** One station's stock. */
export class Docks {
  readonly site: Site;
  #bikes: number;
  #broken = 0;
  #closedHours = 0;

  constructor(site: Site) {
    this.site = site;
    this.#bikes = this.#morningBikes();
  }

  get bikes(): number {
    return this.#bikes;
  }

  get free(): number {
    return this.site.capacity - this.#broken - this.#bikes;
  }

  get closed(): boolean {
    return this.#closedHours > 0;
  }

  /**
   * Adds or removes bikes, within the station's limits. Any excess is assumed to be moved by vans that the files do not
   * show.
   */
  add(bikes: number): void {
    this.#bikes = Math.max(0, this.#bikes + Math.min(bikes, this.free));
  }

  visitByVan(random: Random): void {
    if (!this.closed) this.add(this.#morningBikes() + below(random, 5) - 2 - this.#bikes);
  }

  passHour(random: Random): void {
    if (this.closed) this.#closedHours--;
    else if (random() < CLOSURES_PER_HOUR) this.#closedHours = 3 + below(random, 20);
    if (random() < REPAIRS_PER_HOUR) this.#broken = 0;
    else if (random() < BREAKAGES_PER_HOUR) this.#broken += Math.min(this.free, 1 + below(random, 3));
  }

  /** The van leaves more bikes uphill, where stations tend to run out. */
  #morningBikes(): number {
    return Math.round(this.site.capacity * (0.5 + 0.16 * this.site.height));
  }
}
