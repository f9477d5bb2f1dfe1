import type { LocalTime } from "../../domain/calendar.ts";
import { below, type Random, weighted } from "./random.ts";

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
  readonly #random: Random;
  readonly #codeBytes = Buffer.alloc(32);
  readonly #userType: Record<"weekday" | "weekend", () => number>;
  readonly #ageRange: Record<"day" | "night", () => number>;
  #today: Rider[] = [];

  constructor(random: Random) {
    this.#random = random;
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
    if (this.#random() < RETURNING_SHARE && this.#today.length > 0) {
      return this.#today[below(this.#random, this.#today.length)]!;
    }
    const rider = this.#newcomer(time);
    this.#today.push(rider);
    return rider;
  }

  #newcomer({ weekend, hour }: LocalTime): Rider {
    for (let at = 0; at < 32; at += 4) this.#codeBytes.writeUInt32BE(below(this.#random, 2 ** 32), at);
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
