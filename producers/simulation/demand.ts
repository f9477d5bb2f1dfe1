import type { LocalTime } from "../../domain/calendar.ts";
import { below, distanceKm, type Random, type Site, weighted } from "./city.ts";

/** Trips in each hour of a fine day in early autumn. */
const WEEKDAY_TRIPS = [
  330, 170, 90, 60, 50, 80, 220, 700, 1250, 890, 530, 490, 560, 670, 860, 840, 740, 900, 1180, 1250, 1050, 820, 590,
  450,
];
const WEEKEND_TRIPS = [
  520, 430, 320, 230, 150, 110, 100, 120, 180, 280, 400, 520, 630, 680, 630, 490, 520, 600, 690, 760, 750, 650, 520,
  450,
];
/** January to December. Many people leave Madrid in August. */
const MONTH_FACTORS = [0.68, 0.74, 0.84, 0.82, 0.98, 1.03, 0.95, 0.66, 1, 1, 0.78, 0.66];

export const usualTrips = ({ weekend, hour, month }: LocalTime): number =>
  (weekend ? WEEKEND_TRIPS : WEEKDAY_TRIPS)[hour]! * MONTH_FACTORS[month - 1]!;

/** Most days are alike, and one in ten is rainy. */
export const weatherFactor = (random: Random): number => (random() < 0.1 ? 0.7 : 0.96 + 0.12 * random());

/** Where the trips of one purpose start and end. */
export interface Flow {
  origin(): Site;
  destination(origin: Site): Site;
}

type Attraction = "homes" | "jobs" | "leisure";

/** A gravity model: riders prefer a ride of a kilometre or two, and prefer it downhill. */
function flow(random: Random, city: readonly Site[], from: Attraction, to: Attraction): Flow {
  const pull = (origin: Site, site: Site) => {
    const km = distanceKm(origin, site);
    return site[to] * km * Math.exp(-km / 1.3 - 0.09 * site.height);
  };
  const draw = (weightOf: (site: Site) => number) => weighted(random, city.map(weightOf));
  const origins = draw((site) => site[from] * Math.exp(0.09 * site.height));
  const destinations = city.map((origin) => draw((site) => pull(origin, site)));
  return {
    origin: () => city[origins()]!,
    destination: (origin) => city[destinations[origin.id - 1]!()]!,
  };
}

/** The flow that applies in each hour of the week. */
export function flowsOf(random: Random, city: readonly Site[]): (time: LocalTime) => Flow {
  const toWork = flow(random, city, "homes", "jobs");
  const fromWork = flow(random, city, "jobs", "homes");
  const about = flow(random, city, "leisure", "leisure");
  const lateHome = flow(random, city, "leisure", "homes");
  const out = flow(random, city, "homes", "leisure");
  return ({ weekend, hour }) => {
    if (hour < 6 || hour >= 23) return lateHome;
    if (weekend) return hour >= 10 && hour < 14 ? out : about;
    if (hour < 10) return toWork;
    return hour >= 17 && hour < 21 ? fromWork : about;
  };
}

export interface Rider {
  readonly code: string;
  readonly userType: number;
  readonly ageRange: number;
  readonly speedKmh: number;
  readonly roundTripChance: number;
}

const RETURNING_SHARE = 0.35;
const [ANNUAL, OCCASIONAL, STAFF] = [1, 2, 3];
const SPEED_KMH_BY_AGE = [11.5, 11, 12, 12.6, 12.2, 11.2, 9.6];

/** The day's riders. Their codes are forgotten at midnight, as EMT's are. */
export class Riders {
  readonly #codeBytes = Buffer.alloc(32);
  readonly #userType: Record<"weekday" | "weekend", () => number>;
  readonly #ageRange: Record<"day" | "night", () => number>;
  #today: Rider[] = [];

  constructor(private readonly random: Random) {
    this.#userType = { weekday: weighted(random, [0, 94, 2, 4]), weekend: weighted(random, [0, 89, 7, 4]) };
    this.#ageRange = {
      day: weighted(random, [30, 0.8, 0.7, 7, 35, 26, 0.8]),
      night: weighted(random, [30, 0.4, 1.6, 19, 37, 12, 0.1]),
    };
  }

  startDay(): void {
    this.#today = [];
  }

  next(time: LocalTime): Rider {
    if (this.random() < RETURNING_SHARE && this.#today.length > 0) {
      return this.#today[below(this.random, this.#today.length)]!;
    }
    const rider = this.#newcomer(time);
    this.#today.push(rider);
    return rider;
  }

  #newcomer({ weekend, hour }: LocalTime): Rider {
    for (let at = 0; at < 32; at += 4) this.#codeBytes.writeUInt32BE(below(this.random, 2 ** 32), at);
    const userType = this.#userType[weekend ? "weekend" : "weekday"]();
    const ageRange = userType === OCCASIONAL ? 0 : this.#ageRange[hour < 6 || hour >= 22 ? "night" : "day"]();
    return {
      code: this.#codeBytes.toString("hex"),
      userType,
      ageRange,
      speedKmh: SPEED_KMH_BY_AGE[ageRange]! * (userType === OCCASIONAL ? 0.55 : 1),
      roundTripChance: userType === ANNUAL ? 0.025 : userType === STAFF ? 0.1 : 0.18,
    };
  }
}
