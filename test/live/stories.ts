/** Seeded stories of a live source: simulated rows in some spelling, and what happens to the file that holds them. */
import { appendFileSync, readFileSync, renameSync, rmSync, utimesSync, writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { seeded, times } from "../support/trips.ts";

const two = (number) => String(number).padStart(2, "0");
const DATES = {
  iso: (month, day) => `2024-${two(month)}-${two(day)}`,
  dmy: (month, day) => `${two(day)}/${two(month)}/2024`,
  mdy: (month, day) => `${month}/${day}/2024`,
};
const EMT_NAMES = {
  start: "unlock_date",
  end: "lock_date",
  duration: "trip_minutes",
  origin: "station_unlock",
  destination: "station_lock",
  id: "idTrip",
};

/**
 * The first rows leave the reading open: they start on the third of March, and last no time, or a minute. The last row
 * settles it, as `run` needs some row to do.
 */
export function rowsOf(seed: number, { onlyJson = false } = {}) {
  const random = seeded(seed);
  const { pick, below, chance } = random;
  const isJson = onlyJson || chance(0.3);
  const isEmt = chance(0.15);
  const dates = pick(Object.keys(DATES));
  const unit = isEmt ? "min" : pick(["s", "min", "min", "ms"]);
  const lacks = isEmt ? "user" : pick(["", "", "end", "duration"]);
  const ids = pick(["id", "none", "fine"]);
  const [delimiter, mark] = pick([",.", ";,", ";.", "\t,"]);
  const digits = pick([2, 3]);
  const [quote, lineEnd] = [pick(["", "", '"']), pick(["\n", "\r\n"])];
  const encoding = onlyJson ? "utf8" : pick(["utf8", "utf8", "latin1", "utf16le"]);

  const time = (ms) => {
    const at = new Date(ms);
    const clock = at.toISOString().slice(11, ids === "fine" ? 23 : 19);
    return `${DATES[dates](at.getUTCMonth() + 1, at.getUTCDate())} ${clock}`;
  };
  const minutes = (seconds) => (seconds % 60 ? (seconds / 60).toFixed(digits).replace(".", mark) : seconds / 60);
  const count = 4 + below(25);
  let startMs = Date.UTC(2024, 2, 3, 6) + (ids === "fine" ? 250 : 0);
  const trips = times(count, (i) => {
    startMs += i === count - 1 ? Date.UTC(2024, 2, 19) - Date.UTC(2024, 2, 3) : (1 + below(600)) * 60_000;
    const seconds = i === count - 1 ? 45_000 : i < 3 ? pick([0, 60, 75]) : pick([0, 30, 60, 90, 15 * below(200)]);
    const [origin, destination] = [1 + below(5), 1 + below(5)];
    const trip = {
      ...(ids === "id" && { id: `trip-${i}` }),
      start: time(startMs),
      end: time(startMs + 1000 * seconds),
      duration: { s: seconds, min: minutes(seconds), ms: 1000 * seconds }[unit],
      origin,
      destination,
      user: `rider ${below(6)}`,
      ...(!isEmt && { origin_name: `Peña ${origin}`, destination_name: `Peña ${destination}` }),
    };
    delete trip[lacks];
    return Object.fromEntries(Object.entries(trip).map(([name, value]) => [(isEmt && EMT_NAMES[name]) || name, value]));
  });
  // A number with three decimals needs another that shows its mark.
  const duration = isEmt ? "trip_minutes" : "duration";
  if (unit === "min" && lacks !== "duration") trips.at(-1)[duration] = `750${mark}0`;

  const names = random.shuffled(Object.keys(trips[0]));
  const cells = (values) => values.map((value) => quote + value + quote).join(delimiter);
  const line = (trip) => (isJson ? JSON.stringify(trip) : cells(names.map((name) => trip[name])));
  const bad = (trip) =>
    pick([
      { text: line({ ...trip, [isEmt ? "unlock_date" : "start"]: "soon" }) },
      { text: line(trip).slice(0, 9).replaceAll('"', ""), isOpen: isJson },
      { text: `"Plaza${delimiter}1`, isOpen: true },
    ]);
  const lines = trips.flatMap((trip) => [
    ...(chance(0.1) ? [bad(trip)] : []),
    { text: line(trip), isNewTrip: true },
    ...(chance(0.15) ? [{ text: line(trip) }] : []),
  ]);
  const bytes = (text) => Buffer.from(text, encoding);
  const header = bytes((encoding === "utf16le" ? "\ufeff" : "") + (isJson ? "" : cells(names) + lineEnd));
  const rows = lines.map((line) => ({ ...line, bytes: bytes(line.text + lineEnd) }));
  return { random, header, rows, whole: Buffer.concat([header, ...rows.map(({ bytes }) => bytes)]) };
}

/** Writes the rows in pieces, and rotates the file. After each change, it yields whether the watcher is to be killed. */
export function* writing(path: string, { random, header, rows }) {
  const { pick, below, chance } = random;
  let [unwritten, rotations, isOpen] = [header, 0, false];
  function* write(length = unwritten.length) {
    appendFileSync(path, unwritten.subarray(0, length));
    unwritten = unwritten.subarray(length);
    yield chance(0.3);
  }
  for (const [i, row] of rows.entries()) {
    // Each file gets a trip of its own, since one with none is no data, or is taken for a copy.
    if (i > 1 && row.isNewTrip && chance(0.15)) {
      yield* write();
      const [old, rotated, how] = [readFileSync(path), `${path}.${++rotations}`, pick(["rename", "copy", "hole"])];
      if (how === "rename") renameSync(path, rotated);
      else writeFileSync(rotated, old);
      writeFileSync(path, Buffer.alloc(how === "hole" ? old.length + pick([0, 100_000]) : 0));
      if (chance(0.5)) yield chance(0.3);
      // Packing ends the wait of an open quote or object, which would otherwise take a minute.
      if (isOpen || chance(0.3)) {
        writeFileSync(`${rotated}.gz`, gzipSync(old));
        rmSync(rotated);
      }
      [unwritten, isOpen] = [how === "rename" || chance(0.2) ? header : Buffer.alloc(0), false];
    }
    unwritten = Buffer.concat([unwritten, row.bytes]);
    isOpen ||= row.isOpen;
    if (chance(i < 3 ? 0.7 : 0.15)) yield* write(chance(0.5) ? unwritten.length : below(unwritten.length));
  }
  yield* write();
  if (isOpen) utimesSync(path, new Date(Date.now() - 60_000), new Date(Date.now() - 60_000));
}
