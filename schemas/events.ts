/** The values of `NAME.movements`. */
import { EARLIEST_MS, LATEST_MS } from "../domain/calendar.ts";
import type { Movement, Opened, StreamEvent, Tick } from "../domain/event.ts";
import type { Facts } from "../domain/facts.ts";
import { type Duplicates, type Rejection, safeRejection } from "../domain/row.ts";
import { type Station, type StationId, stationIdOf, stationKey } from "../domain/station.ts";
import { type Absence, detailsOf, type FeedDetails, type Reading, withDetails } from "../domain/stock.ts";
import { arrivalMs, type OpenTrip, soFar, type Trip } from "../domain/trip.ts";
import { MovementReader, MovementWriter } from "./movement-bytes.ts";
import { form, Unreadable, ValueReader } from "./reader.ts";
import { Schema } from "./schema.ts";

type Fields<Event> = Omit<Event, "kind">;
type End = "origin" | "destination";
type MovementValue = Omit<Trip, End> &
  Record<End, StationId | null> &
  Pick<Movement, "kind"> & { opened: Opened | null };

const movement = Schema.load<MovementValue>("movement");
const opening = Schema.load<Omit<OpenTrip, "origin"> & { origin: StationId }>("opening");
const reading = Schema.load<Omit<Fields<Reading>, keyof FeedDetails> & FeedDetails>("reading");
const absence = Schema.load<Fields<Absence>>("absence");
const station = Schema.load<Station & { readonly timeMs: number | null }>("station");
const tick = Schema.load<Fields<Tick>>("tick");
const duplicates = Schema.load<Fields<Duplicates>>("duplicates");
export const rejection = Schema.load<Fields<Rejection>>("rejection");

export const EVENT_SCHEMAS: readonly Schema<never>[] = [
  movement,
  reading,
  station,
  tick,
  duplicates,
  rejection,
  absence,
  opening,
];

/** What formats 1 and 2 wrote, and what other people's producers may still write. Never edit these. */
export const RELEASED_EVENTS = [
  "movement-format-2",
  "text-movement",
  "reading-format-2",
  "feed-reading",
  "station-format-2",
];

const idOrNull = (key: number | null) => (key === null ? null : stationIdOf(key));

const movementWriter = new MovementWriter(movement.header);

/** The same bytes as `encodeEvent` gives for that fact. */
export const encodeRow = (facts: Facts, row: number): Uint8Array =>
  (facts.isMovement(row) ? movementWriter.write(facts, row) : null) ?? encodeEvent(facts.at(row));

export function encodeEvent(event: StreamEvent): Uint8Array {
  switch (event.kind) {
    case "departure":
    case "arrival":
    case "completion": {
      // A completion is written as a departure. So a reader that ignores openings sees each ended trip depart once.
      const { trip } = event;
      const kind = event.kind === "arrival" ? "arrival" : "departure";
      const user = kind === "departure" ? trip.user : null;
      return movement.encode({
        ...trip,
        kind,
        user,
        origin: idOrNull(trip.origin),
        destination: idOrNull(trip.destination),
        opened: event.kind === "completion" ? event.opened : null,
      });
    }
    case "opening":
      return opening.encode({ ...event.trip, origin: stationIdOf(event.trip.origin) });
    case "reading":
      return reading.encode({ ...event, ...detailsOf(event) });
    case "absence":
      return absence.encode(event);
    case "station":
      return station.encode({ ...event.station, timeMs: event.timeMs ?? null });
    case "tick":
      return tick.encode(event);
    case "duplicates":
      return duplicates.encode(event);
    case "rejection":
      return rejection.encode(event);
  }
}

// Anyone can write to a topic, and avsc reads an `int` of any size. An event that passes the checks below is safe to
// count and to publish again.
const LONGEST_TEXT = 2000;
const isTime = (timeMs: number) => timeMs >= EARLIEST_MS && timeMs <= LATEST_MS;
const isCount = (value: number | null) => value === null || (value >= 0 && value < 2 ** 31);
const isShort = (text: string | null) => text === null || text.length <= LONGEST_TEXT;

function possible<Event>(event: Event, isPossible: boolean): Event {
  if (!isPossible) throw new Unreadable("corrupt", "the record holds an impossible value");
  return event;
}

const isTrip = (trip: Trip) =>
  isTime(trip.startMs) &&
  isTime(arrivalMs(trip)) &&
  (trip.durationS | 0) === trip.durationS &&
  isCount(trip.origin) &&
  isCount(trip.destination) &&
  isCount(trip.userType) &&
  isCount(trip.ageRange) &&
  isShort(trip.user);

const MOVEMENT_HEADERS = [movement.header, Schema.load("movement-format-2").header] as const;

/** The fast path that reads movements into columns, with the same result as `eventReader`. */
export const movementReader = () => new MovementReader(MOVEMENT_HEADERS, isTrip);

function keyOrNull(id: StationId | null): number | null {
  possible(id, typeof id === "string" ? id !== "" && isShort(id) : isCount(id));
  return id === null ? null : stationKey(id);
}

export const eventReader = () =>
  new ValueReader<StreamEvent>(
    [
      form(movement, ({ kind, origin, destination, opened, ...rest }) => {
        possible(null, kind !== undefined && isTrip({ ...rest, origin: null, destination: null }));
        const trip = { ...rest, origin: keyOrNull(origin), destination: keyOrNull(destination) };
        if (opened === null || kind === "arrival") return { kind, trip };
        const isPossible = origin !== null && isCount(opened.userType) && isCount(opened.ageRange);
        return possible({ kind: "completion", trip, opened } as const, isPossible);
      }),
      form(opening, ({ origin, ...rest }) => {
        possible(null, isTrip(soFar({ ...rest, origin: 0 })));
        return { kind: "opening", trip: { ...rest, origin: keyOrNull(origin)! } };
      }),
      form(reading, ({ station, timeMs, bikes, freeDocks, closed, ...details }) =>
        possible(
          withDetails({ kind: "reading" as const, station, timeMs, bikes, freeDocks, closed }, details),
          isTime(timeMs) &&
            isShort(station) &&
            [bikes, freeDocks, details.ebikes, details.disabledBikes].every(isCount),
        ),
      ),
      form(absence, (value) =>
        possible(
          { kind: "absence", ...value } as const,
          isTime(value.timeMs) && isShort(value.station) && value.reason !== undefined,
        ),
      ),
      form(station, ({ timeMs, ...value }) =>
        possible(
          { kind: "station", station: value, ...(timeMs !== null && { timeMs }) } as const,
          [value.id, value.name, value.number, value.district].every(isShort) &&
            isCount(value.capacity) &&
            isTime(timeMs ?? 0),
        ),
      ),
      form(tick, (value) =>
        possible({ kind: "tick", ...value } as const, isTime(value.streamMs) && isShort(value.replay)),
      ),
      form(duplicates, ({ count }) => possible({ kind: "duplicates", count } as const, isCount(count))),
      form(rejection, (value) =>
        possible(
          { kind: "rejection", ...safeRejection(value) } as const,
          isCount(value.line) && [value.file, value.reason, value.text].join("").length <= 10 * LONGEST_TEXT,
        ),
      ),
    ],
    RELEASED_EVENTS,
  );
