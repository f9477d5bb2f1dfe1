import { ascending, entry } from "../../common/collections.ts";
import { hashOf, Texts } from "../../common/text-column.ts";
import type { Calendar, Day } from "../../domain/calendar.ts";
import { type Facts, NO_STATION } from "../../domain/facts.ts";
import { DAY_FROM_HOUR, soFar } from "../../domain/trip.ts";
import type { DateContents } from "../../schemas/control.ts";
import type { InputFile } from "../input/input.ts";
import { Intake } from "./intake.ts";
import { asRead } from "./timeline.ts";

const emptyDate = (day: number): DateContents => ({
  day,
  trips: 0,
  readings: 0,
  coversTrips: false,
  coversReadings: false,
  digest: 0,
});

/** Counts a replay's trips and readings by date, in whatever order they come. */
export class Contents {
  readonly #dates = new Map<number, DateContents>();
  readonly #words = new Int32Array(7);

  constructor(private readonly calendar: Calendar) {}

  get dates(): DateContents[] {
    return ascending(this.#dates).map(([, date]) => date);
  }

  add(facts: Facts): void {
    const words = this.#words;
    for (let row = 0; row < facts.length; row++) {
      if (!facts.isActivity(row)) continue;
      const timeMs = facts.timeMs[row]!;
      const fact = facts.isMovement(row) ? null : facts.objectAt(row);
      // An open trip is in the digest, but is no trip of its date, and makes no day.
      const date =
        fact?.kind === "opening"
          ? entry(this.#dates, this.calendar.at(timeMs).day, emptyDate)
          : this.cover(timeMs, fact ? "coversReadings" : "coversTrips");
      words[0] = timeMs;
      if (fact?.kind === "opening") {
        const { origin, userType, ageRange, user } = soFar(fact.trip);
        const code = Texts.of([user]);
        words.set([origin ?? NO_STATION, NO_STATION, 0, userType, ageRange, hashOf(code.words, 0, code.starts[1]!)], 1);
      } else if (fact?.kind === "reading") {
        date.readings++;
        words.set([Number(fact.station), fact.bikes, fact.freeDocks ?? -1, Number(fact.closed), 0, 0], 1);
      } else {
        date.trips++;
        words[1] = facts.origin[row]!;
        words[2] = facts.destination[row]!;
        words[3] = facts.durationS[row]!;
        words[4] = facts.userType[row]!;
        words[5] = facts.ageRange[row]!;
        words[6] = hashOf(facts.user.words, facts.user.starts[row]!, facts.user.starts[row + 1]!);
      }
      date.digest = (date.digest + hashOf(words, 0, words.length)) | 0;
    }
  }

  /** Notes that a trip or a reading is from this time, and returns its date. */
  cover(timeMs: number, covers: "coversTrips" | "coversReadings"): DateContents {
    const { day, hour } = this.calendar.at(timeMs);
    const date = entry(this.#dates, day, emptyDate);
    if (hour >= DAY_FROM_HOUR) date[covers] = true;
    return date;
  }
}

/** Reads the files once, to learn what they hold. */
export async function contentsOf(
  sources: readonly InputFile[],
  { calendar, signal }: { calendar: Calendar; signal: AbortSignal },
) {
  const [contents, intake] = [new Contents(calendar), new Intake()];
  for await (const { facts } of asRead(sources, intake)) {
    signal.throwIfAborted();
    contents.add(facts);
  }
  return { dates: contents.dates, warnings: intake.notes().warnings };
}

type Kind = "trips" | "readings";
const COVERS = { trips: "coversTrips", readings: "coversReadings" } as const;

/** The dates that these contents cover. If they are all from the first hours of dates, then those dates. */
function daysIn(dates: readonly DateContents[], kind: Kind): DateContents[] {
  const covered = dates.filter((date) => date[COVERS[kind]]);
  return covered.length > 0 ? covered : dates.filter((date) => date[kind] > 0);
}

export function daysLacking(wanted: readonly DateContents[], found: readonly DateContents[], kind: Kind): Day[] {
  const present = new Set(daysIn(found, kind).map(({ day }) => day));
  return daysIn(wanted, kind).flatMap(({ day }) => (present.has(day) ? [] : day));
}

/** Some systems cut their files by the trips' ends, so a month begins with a few trips of the evening before. */
const STRAY_SHARE = 0.05;

/** The dates on which both have trips, or both have readings. A date with few beside the busiest one is left out. */
export function sharedDays(a: readonly DateContents[], b: readonly DateContents[]): Set<Day> {
  const shared = (["trips", "readings"] as const).flatMap((kind) => {
    const [ours, theirs] = [a, b].map((dates) => {
      const most = Math.max(...dates.map((date) => date[kind]));
      return daysIn(dates, kind).flatMap((date) => (date[kind] >= STRAY_SHARE * most ? date.day : []));
    }) as [Day[], Day[]];
    return ours.filter((day) => theirs.includes(day));
  });
  return new Set(shared.sort((x, y) => x - y));
}
