import { type FileHandle, mkdir, open, rm } from "node:fs/promises";
import { join } from "node:path";
import { Calendar, type Day, dayOf, HOUR_MS } from "../../domain/calendar.ts";
import { BicistreamError, codeOf, messageOf } from "../../domain/errors.ts";
import { snapshotLine, tripLines } from "./emt-lines.ts";
import { World } from "./world.ts";

export interface SimulationOptions {
  readonly seed?: number;
  /** Default 30. */
  readonly days?: number;
  /** Default 1, which is about 400,000 trips in 30 days. */
  readonly scale?: number;
  /** Default `2019-09-01`. */
  readonly firstDate?: string;
}

export interface Simulation {
  readonly tripsFile: string;
  readonly stockFile: string;
  readonly trips: number;
}

/**
 * Writes simulated trips and hourly stock in EMT's formats. It writes both files or neither, and never overwrites a
 * file.
 */
export async function simulate(folder: string, options: SimulationOptions = {}): Promise<Simulation> {
  const { seed = 1, days = 30, scale = 1, firstDate = "2019-09-01" } = options;
  if (!Number.isInteger(seed)) throw usage(`The seed must be a whole number, not ${seed}.`);
  if (!Number.isInteger(days) || days < 1) throw usage(`A simulation lasts one or more whole days, not ${days}.`);
  if (!Number.isFinite(scale) || scale < 0) throw usage(`The scale must be zero or more, not ${scale}.`);
  const firstDay = parseDate(firstDate);

  const [tripsFile, stockFile] = [join(folder, "trips.json"), join(folder, "stock.json")];
  const created = new Map<string, FileHandle>();
  try {
    await mkdir(folder, { recursive: true });
    for (const file of [tripsFile, stockFile]) created.set(file, await open(file, "wx"));
    let trips = 0;
    for (const hour of hours(seed, scale, firstDay, days)) {
      trips += hour.trips;
      await Promise.all([
        created.get(tripsFile)!.appendFile(hour.tripLines, "latin1"),
        created.get(stockFile)!.appendFile(hour.snapshotLine),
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

function* hours(seed: number, scale: number, firstDay: Day, days: number) {
  const calendar = new Calendar();
  const world = new World(seed, scale);
  const endMs = calendar.startOf(firstDay + days);
  for (let hourMs = calendar.startOf(firstDay); hourMs < endMs; hourMs += HOUR_MS) {
    const time = calendar.at(hourMs);
    const snapshot = snapshotLine(world.docks, hourMs + time.offsetMs);
    const rides = world.passHour(time);
    yield { trips: rides.length, tripLines: tripLines(rides, hourMs, seed), snapshotLine: snapshot };
  }
}

function parseDate(text: string): Day {
  const [, year, month, dayOfMonth] = /^(\d{4})-(\d\d)-(\d\d)$/.exec(text) ?? [];
  const day = dayOf(Number(year), Number(month), Number(dayOfMonth));
  if (day === null) throw usage(`"${text}" is not a date. Write it like 2019-09-01.`);
  return day;
}

const usage = (message: string) => new BicistreamError("USAGE", message);
