/** The values of `NAME.movements`. */
import { EARLIEST_MS, LATEST_MS } from "../domain/calendar.ts";
import type { Movement, StreamEvent, Tick } from "../domain/event.ts";
import type { Facts } from "../domain/facts.ts";
import { type Duplicates, type Rejection, safeRejection } from "../domain/row.ts";
import { isTextKey, type Station, stationIdOf, stationKey } from "../domain/station.ts";
import { type Absence, detailsOf, type FeedDetails, type Reading, withDetails } from "../domain/stock.ts";
import { arrivalMs, type Trip } from "../domain/trip.ts";
import { MovementReader, MovementWriter } from "./movement-bytes.ts";
import { form, Unreadable, ValueReader } from "./reader.ts";
import { Schema } from "./schema.ts";

type Fields<Event> = Omit<Event, "kind">;
type End = "origin" | "destination";
type MovementValue = Trip & { readonly kind: Movement["kind"] };

const movement = Schema.load<MovementValue>("movement");
const textMovement = Schema.load<Omit<MovementValue, End> & Record<End, string | null>>("text-movement");
const reading = Schema.load<Fields<Reading>>("reading");
const feedReading = Schema.load<Omit<Fields<Reading>, keyof FeedDetails> & FeedDetails>("feed-reading");
const absence = Schema.load<Fields<Absence>>("absence");
const station = Schema.load<Station>("station");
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
  feedReading,
  absence,
  textMovement,
];

const isPlain = ({ refusesReturns, ebikes, disabledBikes }: Reading) =>
  !refusesReturns && ebikes === undefined && disabledBikes === undefined;

const idText = (key: number | null) => (key === null ? null : String(stationIdOf(key)));

const movementWriter = new MovementWriter(movement.header);

/** The same bytes as `encodeEvent` gives for that fact. */
export const encodeRow = (facts: Facts, row: number): Uint8Array =>
  (facts.isMovement(row) ? movementWriter.write(facts, row) : null) ?? encodeEvent(facts.at(row));

export function encodeEvent(event: StreamEvent): Uint8Array {
  switch (event.kind) {
    case "departure":
    case "arrival": {
      const { kind, trip } = event;
      const { origin, destination } = trip;
      const value = { ...trip, kind, user: kind === "departure" ? trip.user : null };
      if (!isTextKey(origin) && !isTextKey(destination)) return movement.encode(value);
      return textMovement.encode({ ...value, origin: idText(origin), destination: idText(destination) });
    }
    case "reading":
      // Other people's consumers know the plain schema by its fingerprint, so we use it whenever the reading fits.
      return isPlain(event) ? reading.encode(event) : feedReading.encode({ ...event, ...detailsOf(event) });
    case "absence":
      return absence.encode(event);
    case "station":
      return station.encode(event.station);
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

/** The fast path that reads movements into columns, with the same result as `eventReader`. */
export const movementReader = () => new MovementReader(movement.header, isTrip);

const readingOf = ({ station, timeMs, bikes, freeDocks, closed }: Fields<Reading>): Reading =>
  possible(
    { kind: "reading", station, timeMs, bikes, freeDocks, closed },
    isTime(timeMs) && isShort(station) && isCount(bikes) && isCount(freeDocks),
  );

function keyOrNull(id: string | null): number | null {
  try {
    return id === null ? null : stationKey(id);
  } catch {
    throw new Unreadable("corrupt", "a station's id has the same hash as another's");
  }
}

export const eventReader = () =>
  new ValueReader<StreamEvent>([
    form(movement, (trip) => possible({ kind: trip.kind, trip }, trip.kind !== undefined && isTrip(trip))),
    form(textMovement, ({ kind, origin, destination, ...rest }) => {
      const areIds = [origin, destination].every((id) => id !== "" && isShort(id));
      possible(null, kind !== undefined && areIds && isTrip({ ...rest, origin: null, destination: null }));
      return { kind, trip: { ...rest, origin: keyOrNull(origin), destination: keyOrNull(destination) } };
    }),
    form(reading, readingOf),
    form(feedReading, ({ refusesReturns, ebikes, disabledBikes, ...plain }) =>
      possible(
        withDetails(readingOf(plain), { refusesReturns, ebikes, disabledBikes }),
        isCount(ebikes) && isCount(disabledBikes),
      ),
    ),
    form(absence, (value) =>
      possible(
        { kind: "absence", ...value } as const,
        isTime(value.timeMs) && isShort(value.station) && value.reason !== undefined,
      ),
    ),
    form(station, (value) =>
      possible(
        { kind: "station", station: value } as const,
        [value.id, value.name, value.number, value.district].every(isShort) && isCount(value.capacity),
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
  ]);

/** `station.avsc` has no time, so a description's time travels in this header: milliseconds since 1970, as text. */
const EVENT_TIME = "bicistream-event-ms";

export const timeHeaders = (event: StreamEvent): Record<string, Uint8Array> | undefined =>
  event.kind === "station" && event.timeMs !== undefined
    ? { [EVENT_TIME]: Buffer.from(String(event.timeMs)) }
    : undefined;

/** Anyone can write to a topic, so a header that holds no possible time is ignored. */
export function withHeaderTime(event: StreamEvent, record: { header(name: string): Buffer | null }): StreamEvent {
  if (event.kind !== "station") return event;
  const timeMs = Number.parseInt(record.header(EVENT_TIME)?.toString() ?? "", 10);
  return timeMs >= EARLIEST_MS && timeMs <= LATEST_MS ? { ...event, timeMs } : event;
}
