import { type SimulationOptions, simulatedHours, timedTrips } from "../../producers/simulation/simulate.ts";
import type { PlainReading, PlainTrip } from "../types.ts";
import { checkSimulation } from "./options.ts";

/** As the options of the command `simulate`, but `days` is 1 by default. */
export type SimulateOptions = Omit<SimulationOptions, "timed">;

export interface SimulatedTrip extends PlainTrip {
  readonly id: string;
  readonly start: string;
  readonly end: string;
  readonly origin: number;
  readonly destination: number;
  readonly user: string;
  readonly userType: number;
  readonly ageRange: number;
  /** The word `simulated`, so that results say so. */
  readonly zipCode: string;
}

export interface SimulatedStation {
  readonly id: number;
  readonly name: string;
  readonly latitude: number;
  readonly longitude: number;
  readonly capacity: number;
}

export interface Simulated {
  /** In order of start. */
  readonly trips: SimulatedTrip[];
  readonly stations: SimulatedStation[];
  /** Every station's stock at the start of each hour. */
  readonly readings: (PlainReading & { readonly time: string })[];
}

/** An invented city in Madrid's time zone. The same seed gives the same data, which is that of `simulate --timed`. */
export function simulate(options: SimulateOptions = {}): Simulated {
  const { trips, stations, readings }: Simulated = { trips: [], stations: [], readings: [] };
  for (const hour of simulatedHours({ days: 1, ...checkSimulation(options) })) {
    const time = new Date(hour.startMs).toISOString();
    for (const trip of timedTrips(hour)) trips.push(trip);
    for (const { site, bikes, free, closed } of hour.stock) {
      stations[site.id - 1] ??= { id: site.id, name: site.name, ...site.place, capacity: site.capacity };
      readings.push({ station: site.id, time, bikes, freeDocks: free, closed });
    }
  }
  return { trips, stations, readings };
}
