import type { Place } from "../../domain/station.ts";
import { below, type Random } from "./random.ts";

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
