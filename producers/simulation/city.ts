import { firstWhere } from "../../common/collections.ts";
import type { Place } from "../../domain/station.ts";

/** Uniform in [0, 1), from a seed. */
export type Random = () => number;

/** Draws an index with a chance in proportion to its weight. */
export function weighted(random: Random, weights: readonly number[]): () => number {
  let total = 0;
  const cumulative = Float64Array.from(weights, (weight) => {
    total += weight;
    return total;
  });
  return () => {
    const drawn = random() * total;
    return firstWhere(cumulative, (sum) => sum > drawn);
  };
}

export const below = (random: Random, limit: number): number => Math.floor(random() * limit);

/** An invented station, with what draws riders to it. */
export interface Site {
  readonly id: number;
  readonly name: string;
  readonly number: string;
  readonly place: Place;
  readonly capacity: number;
  readonly eastKm: number;
  readonly northKm: number;
  /** From about −1 by the river to about 1 in the north-east. */
  readonly height: number;
  readonly homes: number;
  readonly jobs: number;
  readonly leisure: number;
}

const CENTRE: Place = { latitude: 40.4203, longitude: -3.6985 };
const KM_PER_DEGREE = { latitude: 111.0, longitude: 84.9 };
const GOLDEN_ANGLE = Math.PI * (3 - Math.sqrt(5));
const PARK = { eastKm: 1.35, northKm: -0.55, radiusKm: 0.55 };

const KINDS = ["Plaza", "Calle", "Paseo", "Glorieta", "Ronda", "Puerta"];
const NAMESAKES =
  `del Olmo, del Mercado, de la Fuente, de los Tilos, del Reloj, de la Estación, del Molino, de las Acacias,
  del Canal, de la Muralla, del Almendro, de los Telares, del Mirador, de la Imprenta, del Laurel, de las Huertas,
  del Puente, de la Cantera, del Teatro, de los Álamos, del Jardín, de la Noria, del Granado, de las Eras,
  del Arroyo, de la Aduana, del Madroño, de los Hornos, del Museo, de la Dehesa`.split(/,\s+/);

/** This is 1 at the point itself, about 0.37 at a distance of `reachKm`, and close to 0 far beyond that. */
const nearness = (eastKm: number, northKm: number, reachKm: number): number =>
  Math.exp(-((Math.hypot(eastKm, northKm) / reachKm) ** 2));

/**
 * Places stations on a sunflower spiral, which spaces them evenly, a little denser in the centre. The park gets no
 * station.
 */
function* plots(random: Random): Generator<{ eastKm: number; northKm: number }, never> {
  for (let turn = 0; ; turn++) {
    const radiusKm = 0.125 * (turn + 0.5) ** 0.6;
    const north = radiusKm * Math.sin(turn * GOLDEN_ANGLE);
    const northKm = north * (north > 0 ? 1.45 : 0.95) + (random() - 0.5) * 0.16;
    const eastKm = radiusKm * Math.cos(turn * GOLDEN_ANGLE) * 0.9 + 0.16 * northKm + (random() - 0.5) * 0.16;
    if (Math.hypot(eastKm - PARK.eastKm, northKm - PARK.northKm) > PARK.radiusKm) yield { eastKm, northKm };
  }
}

/** Builds 180 stations. Ids run from west to east in strips, so that a zone of ten ids is one part of town. */
export function buildCity(random: Random): Site[] {
  const names = NAMESAKES.flatMap((namesake) => KINDS.map((kind) => `${kind} ${namesake}`));
  const free = plots(random);
  const strip = ({ northKm }: { northKm: number }) => Math.floor(northKm / 0.9);
  return Array.from(names, () => free.next().value)
    .sort((a, b) => strip(a) - strip(b) || a.eastKm - b.eastKm)
    .map(({ eastKm, northKm }, index) => {
      const popularity = 0.65 + 1.1 * random() ** 2;
      const oldTown = nearness(eastKm, northKm, 1.4);
      const offices = nearness(eastKm - 0.7, northKm - 2.4, 1.2);
      const park = nearness(eastKm - PARK.eastKm, northKm - PARK.northKm, 1);
      return {
        id: index + 1,
        name: names.splice(below(random, names.length), 1)[0]!,
        // As in Madrid, the first two share a sign, so a station's number is not its id.
        number: ["1a", "1b"][index] ?? String(index),
        place: {
          latitude: CENTRE.latitude + northKm / KM_PER_DEGREE.latitude,
          longitude: CENTRE.longitude + eastKm / KM_PER_DEGREE.longitude,
        },
        capacity: popularity > 1.45 ? 30 : popularity > 1.15 ? 27 : 24,
        eastKm,
        northKm,
        height: Math.tanh(0.33 * northKm + 0.2 * eastKm),
        homes: popularity * (1 - 0.25 * oldTown - 0.4 * offices),
        jobs: popularity * (0.6 + 0.4 * oldTown + 0.9 * offices),
        leisure: popularity * (0.7 + 0.7 * oldTown + 0.6 * park),
      };
    });
}

export const distanceKm = (a: Site, b: Site): number => Math.hypot(a.eastKm - b.eastKm, a.northKm - b.northKm);

const CLOSURES_PER_HOUR = 0.0004;
const BREAKAGES_PER_HOUR = 0.004;
const REPAIRS_PER_HOUR = 0.03;

/** One station's stock. */
export class Docks {
  #bikes: number;
  #broken = 0;
  #closedHours = 0;

  constructor(readonly site: Site) {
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
