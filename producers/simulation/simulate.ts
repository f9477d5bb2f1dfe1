import { type FileHandle, mkdir, open, rm } from "node:fs/promises";
import { join } from "node:path";
import { Calendar, type Day, dayOf, HOUR_MS } from "../../domain/calendar.ts";
import { BicistreamError, codeOf, messageOf, usage } from "../../domain/errors.ts";
import { SIMULATED } from "../input/values/label.ts";
import type { Docks } from "./city.ts";
import { type Ride, World } from "./world.ts";

export interface SimulationOptions {
  readonly seed?: number;
  /** Default 30. */
  readonly days?: number;
  /** Default 1, which is about 400,000 trips in 30 days. */
  readonly scale?: number;
  /** Default `2019-09-01`. */
  readonly firstDate?: string;
  /** Writes the same trips as a plain table, timed to the second. EMT's JSON can give only the hour of a start. */
  readonly timed?: boolean;
}

export interface Simulation {
  readonly tripsFile: string;
  readonly stockFile: string;
  readonly trips: number;
}

/** Writes simulated trips and hourly stock. It writes both files or neither, and never overwrites a file. */
export async function simulate(folder: string, options: SimulationOptions = {}): Promise<Simulation> {
  const hours = simulatedHours(options);
  const layout = options.timed ? TIMED : HOURLY;
  const [tripsFile, stockFile] = [join(folder, layout.file), join(folder, "stock.json")];
  const created = new Map<string, FileHandle>();
  try {
    await mkdir(folder, { recursive: true });
    for (const file of [tripsFile, stockFile]) created.set(file, await open(file, "wx"));
    await created.get(tripsFile)!.appendFile(layout.header);
    let trips = 0;
    for (const hour of hours) {
      trips += hour.rides.length;
      await Promise.all([
        created.get(tripsFile)!.appendFile(layout.lines(hour), "latin1"),
        created.get(stockFile)!.appendFile(snapshotLine(hour)),
      ]);
    }
    return { tripsFile, stockFile, trips };
  } catch (cause) {
    await Promise.all([...created.keys()].map((file) => rm(file, { force: true })));
    if (codeOf(cause) === undefined) throw cause;
    const message = `Cannot write the simulated files to ${folder}, and none was replaced: ${messageOf(cause)}.`;
    throw new BicistreamError("FOLDER_UNWRITABLE", message, { cause });
  } finally {
    await Promise.all([...created.values()].map((handle) => handle.close()));
  }
}

type Stock = Pick<Docks, "site" | "bikes" | "free" | "closed">;

export interface SimulatedHour {
  readonly seed: number;
  readonly startMs: number;
  readonly offsetMs: number;
  /** At the hour's start. */
  readonly stock: readonly Stock[];
  readonly rides: readonly Ride[];
}

/** Checks the options at once, and simulates each hour when it is asked for. */
export function simulatedHours(options: SimulationOptions): Iterable<SimulatedHour> {
  const { seed = 1, days = 30, scale = 1, firstDate = "2019-09-01" } = options;
  if (!Number.isInteger(seed)) throw usage(`The seed must be a whole number, not ${seed}.`);
  if (!Number.isInteger(days) || days < 1) throw usage(`A simulation lasts one or more whole days, not ${days}.`);
  if (!Number.isFinite(scale) || scale < 0) throw usage(`The scale must be zero or more, not ${scale}.`);
  return hoursOf(seed, scale, parseDate(firstDate), days);
}

function* hoursOf(seed: number, scale: number, firstDay: Day, days: number): Generator<SimulatedHour> {
  const calendar = new Calendar();
  const world = new World(seed, scale);
  const endMs = calendar.startOf(firstDay + days);
  for (let startMs = calendar.startOf(firstDay); startMs < endMs; startMs += HOUR_MS) {
    const time = calendar.at(startMs);
    const stock = world.docks.map(({ site, bikes, free, closed }) => ({ site, bikes, free, closed }));
    yield { seed, startMs, offsetMs: time.offsetMs, stock, rides: world.passHour(time) };
  }
}

function parseDate(text: string): Day {
  const [, year, month, dayOfMonth] = /^(\d{4})-(\d\d)-(\d\d)$/.exec(text) ?? [];
  const day = dayOf(Number(year), Number(month), Number(dayOfMonth));
  if (day === null) throw usage(`"${text}" is not a date. Write it like 2019-09-01.`);
  return day;
}

const hex = (value: number, digits: number): string => (value >>> 0).toString(16).padStart(digits, "0");

/** An id is made of the hour, the seed and the trip's index, so trips with different seeds never look like duplicates. */
const idOf = (hourMs: number, seed: number, index: number) => hex(hourMs / 1000, 8) + hex(seed, 8) + hex(index, 8);

const secondText = (timeMs: number) => `${new Date(timeMs).toISOString().slice(0, 19)}Z`;

/** Writes the layout of EMT's files of 2020, down to key order and spacing. */
function tripLines({ rides, startMs: hourMs, seed }: SimulatedHour): string {
  const start = secondText(hourMs);
  let lines = "";
  for (const [index, { rider, origin, originDock, destination, destinationDock, durationS }] of rides.entries()) {
    lines +=
      `{"_id": {"$oid": "${idOf(hourMs, seed, index)}"}, "user_day_code": "${rider.code}", ` +
      `"idplug_base": ${destinationDock}, "user_type": ${rider.userType}, "idunplug_base": ${originDock}, ` +
      `"travel_time": ${durationS}, "idunplug_station": ${origin.id}, "ageRange": ${rider.ageRange}, ` +
      `"idplug_station": ${destination.id}, "unplug_hourTime": "${start}", "zip_code": "${SIMULATED}"}\n`;
  }
  return lines;
}

/** In order of start, and with the fields in the order of `TIMED`'s columns. */
export function timedTrips({ rides, startMs: hourMs, seed }: SimulatedHour) {
  return [...rides.entries()]
    .sort(([, a], [, b]) => a.startS - b.startS)
    .map(([index, { rider, origin, destination, startS, durationS }]) => ({
      start: secondText(hourMs + 1000 * startS),
      end: secondText(hourMs + 1000 * (startS + durationS)),
      origin: origin.id,
      destination: destination.id,
      id: idOf(hourMs, seed, index),
      user: rider.code,
      userType: rider.userType,
      ageRange: rider.ageRange,
      zipCode: SIMULATED,
    }));
}

const HOURLY = { file: "trips.json", header: "", lines: tripLines };
/** EMT's own timed layout would not do, because it says nothing of the riders. */
const TIMED = {
  file: "trips.csv",
  header: "start,end,origin,destination,id,user,user_type,age_range,zip_code\n",
  lines: (hour: SimulatedHour) =>
    timedTrips(hour)
      .map((trip) => `${Object.values(trip)}\n`)
      .join(""),
};

/** The lamp on the station's post: 0 low, 1 high, 2 medium occupancy, 3 out of service. */
function light({ closed, bikes, site }: Stock): number {
  if (closed) return 3;
  return bikes < 0.3 * site.capacity ? 0 : bikes > 0.7 * site.capacity ? 1 : 2;
}

function snapshotLine({ stock, startMs, offsetMs }: SimulatedHour): string {
  const stations = stock.map((docks) => {
    const { id, name, number, place, capacity } = docks.site;
    return (
      `{"activate": 1, "name": "${name}", "reservations_count": 0, "light": ${light(docks)}, ` +
      `"total_bases": ${capacity}, "free_bases": ${docks.free}, "number": "${number}", ` +
      `"longitude": "${place.longitude.toFixed(7)}", "no_available": ${Number(docks.closed)}, "address": "${SIMULATED}", ` +
      `"latitude": "${place.latitude.toFixed(7)}", "dock_bikes": ${docks.bikes}, "id": ${id}}`
    );
  });
  return `{"_id": "${new Date(startMs + offsetMs).toISOString().slice(0, 23)}000", "stations": [${stations.join(", ")}]}\n`;
}
