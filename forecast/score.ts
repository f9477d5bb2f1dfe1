import type { Forecast } from "./forecaster.ts";

export const METHODS = ["forecast", "sameAsNow", "usual"] as const;
export type Method = (typeof METHODS)[number];

export type Guess = Pick<Forecast, "bikes" | "pEmpty">;

/** How the forecast and its two baselines did at one horizon, all on the same outcomes. */
export class Score {
  #outcomes = 0;
  readonly #errors = { forecast: 0, sameAsNow: 0, usual: 0 };
  readonly #squares = { forecast: 0, sameAsNow: 0, usual: 0 };

  constructor(readonly hours: Forecast["hours"]) {}

  get outcomes(): number {
    return this.#outcomes;
  }

  add(guesses: Record<Method, Guess>, bikes: number): void {
    this.#outcomes++;
    for (const method of METHODS) {
      this.#errors[method] += Math.abs(guesses[method].bikes - bikes);
      this.#squares[method] += (guesses[method].pEmpty - Number(bikes === 0)) ** 2;
    }
  }

  /** In bikes. */
  meanAbsoluteError(method: Method): number {
    return this.#errors[method] / this.#outcomes;
  }

  /** The mean squared error of the chance of being empty. */
  brier(method: Method): number {
    return this.#squares[method] / this.#outcomes;
  }
}
