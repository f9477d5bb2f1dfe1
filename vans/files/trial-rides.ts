import { randomLcg } from "d3-random";
import type { Log } from "../../common/log.ts";
import { counted } from "../../common/safe-text.ts";
import { HOUR_MS } from "../../domain/calendar.ts";
import { firstRejected, type Rejection } from "../../domain/row.ts";
import { compareIds, type Station, stationIdOf } from "../../domain/station.ts";
import type { Warning } from "../../domain/warning.ts";
import type { InputFile } from "../../producers/input/input.ts";
import { Intake } from "../../producers/replay/intake.ts";
import { stepsOf } from "../../producers/replay/timeline.ts";
import type { Ride } from "../trial/rules.ts";

export interface RecordedRides {
  /** Sorted by start time. A ride may use a station that is not in the catalogue. */
  readonly rides: readonly Ride[];
  /** The stations that the files themselves describe. */
  readonly named: readonly Station[];
  readonly spread: number;
  readonly withoutStation: number;
  readonly withoutDuration: number;
  readonly duplicates: number;
  readonly rejected: number;
  readonly warnings: readonly Warning[];
}

/** Reads the trips that have two stations and a duration of 0 or more. Other trips are only counted. */
export async function readRides(
  context: { readonly log: Log; readonly signal: AbortSignal },
  sources: readonly InputFile[],
  seed: number,
): Promise<RecordedRides> {
  const intake = new Intake();
  const [exact, hourly]: [Ride[], Ride[]] = [[], []];
  const named: Station[] = [];
  const counts = { withoutStation: 0, withoutDuration: 0, duplicates: 0, rejected: 0 };
  let firstRejection: Rejection | undefined;
  for (const source of sources) {
    for await (const { facts } of stepsOf(source, intake)) {
      context.signal.throwIfAborted();
      for (const fact of facts) {
        if (fact.kind === "station") named.push(fact.station);
        if (fact.kind === "duplicates") counts.duplicates += fact.count;
        if (fact.kind === "rejection" && fact.what === "trip" && counts.rejected++ === 0) firstRejection = fact;
        if (fact.kind !== "departure") continue;
        const { origin, destination, durationS } = fact.trip;
        const startMs = 1000 * Math.floor(fact.trip.startMs / 1000);
        if (origin === null || destination === null) counts.withoutStation++;
        else if (durationS === null || durationS < 0) counts.withoutDuration++;
        else {
          const ends = { origin: String(stationIdOf(origin)), destination: String(stationIdOf(destination)) };
          (source.hourlyStarts ? hourly : exact).push({ startMs, endMs: startMs + 1000 * durationS, ...ends });
        }
      }
    }
  }
  if (firstRejection) context.log.warn(`Rejected ${counted(counts.rejected, "row")}. ${firstRejected(firstRejection)}`);
  const rides = exact.concat(spreadStarts(hourly, seed)).sort((a, b) => a.startMs - b.startMs);
  return { rides, named, spread: hourly.length, ...counts, warnings: intake.notes().warnings };
}

/**
 * Gives each ride whose start is known only to the hour a random second within that hour, and keeps its duration. The
 * random numbers are drawn in order of start, so neither the order of the files nor later rides change a result.
 */
export function spreadStarts(rides: readonly Ride[], seed: number): Ride[] {
  const random = randomLcg(seed);
  const inOrder = rides.toSorted(
    (a, b) =>
      a.startMs - b.startMs ||
      a.endMs - b.endMs ||
      compareIds(a.origin, b.origin) ||
      compareIds(a.destination, b.destination),
  );
  return inOrder.map((ride) => {
    const laterMs = 1000 * Math.floor((random() * HOUR_MS) / 1000);
    return { ...ride, startMs: ride.startMs + laterMs, endMs: ride.endMs + laterMs };
  });
}
