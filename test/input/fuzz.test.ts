import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { expect, test } from "vitest";
import { EARLIEST_MS, LATEST_MS } from "../../domain/calendar.ts";
import { BicistreamError } from "../../domain/errors.ts";
import { csv, ENCODINGS, hourly, hourlyTrip, jsonLines, snapshot, stock, timed } from "./samples.ts";
import { read, readInChunks, zipOf } from "./support.ts";

const seed = 20_190_601;
const tracked = hourly(2, { track: { features: [{ var: 'Ñ "{' }, { at: [1, 2] }] } });
const records = [hourly(1), tracked, hourly(3), hourly(4)];
const FILES = [
  jsonLines(...records),
  JSON.stringify(records),
  JSON.stringify(records, null, 2),
  jsonLines(snapshot([stock(1), stock(2)]), snapshot([stock(1)])),
  csv([timed(), timed({ fecha: 'a\n"b"' }), timed({ unlock_date: "14/02/2023 8:30" }), timed()], ","),
];

const insertion = fc.oneof(
  fc.constantFrom(...'{}[]",;:\\\n\r-.0 '.split(""), "", "e99", "null", "\xef\xbb\xbf"),
  fc.uint8Array({ maxLength: 4 }).map((bytes) => Buffer.from(bytes).toString("latin1")),
);
const edits = fc.array(fc.tuple(fc.integer({ min: 0, max: 9999 }), fc.nat(12), insertion), { maxLength: 4 });

function edited(content, changes) {
  let raw = Buffer.from(content).toString("latin1");
  for (const [position, removed, inserted] of changes) {
    const at = position % raw.length;
    raw = raw.slice(0, at) + inserted + raw.slice(at + removed);
  }
  return Buffer.from(raw, "latin1");
}

const outcomeOf = (reading) =>
  reading.catch((error) => {
    // A file of no use is refused by `NotData`, which `openInput` words for the user.
    if (error instanceof BicistreamError || error.code?.startsWith("INPUT_")) return { refused: error.message };
    throw error;
  });

test("damaged files give sound rows or a clear error, the same in any chunks", async () => {
  const encodings = fc.constantFrom((text) => text, ...Object.values(ENCODINGS));
  const property = fc.asyncProperty(
    fc.constantFrom(...FILES),
    encodings,
    edits,
    fc.integer({ min: 1, max: 400 }),
    async (file, encode, changes, chunkBytes) => {
      const content = edited(encode(file), changes);
      const whole = await outcomeOf(readInChunks(content));
      expect(await outcomeOf(readInChunks(content, chunkBytes))).toEqual(whole);
      for (const { startMs, durationS, origin, destination, userType, ageRange } of whole.trips ?? []) {
        expect(startMs >= EARLIEST_MS && startMs <= LATEST_MS).toBe(true);
        expect(durationS | 0).toBe(durationS);
        for (const code of [origin ?? 0, destination ?? 0, userType, ageRange]) expect(Math.abs(code | 0)).toBe(code);
      }
    },
  );
  await fc.assert(property, { seed, numRuns: 500 });
});

test("a JSON line cut at any point is one rejected row, wherever it stands", async () => {
  const whole = JSON.stringify(tracked);
  for (let length = 1; length < whole.length; length++) {
    const cut = whole.slice(0, length);
    const { rows } = await readInChunks(`${cut}\n${jsonLines(hourly(1))}${cut}\n${cut}\n${jsonLines(hourly(3))}${cut}`);
    expect(rows.map((row) => row.line ?? row)).toEqual([1, hourlyTrip(1), 3, 4, hourlyTrip(3), 6]);
  }
});

test("every damaged CSV row is counted once, as a trip or as a rejection", async () => {
  const [header, row] = csv([timed()]).split("\n");
  const property = fc.asyncProperty(fc.array(edits, { maxLength: 6 }), async (changes) => {
    const rows = changes.map((change) => String(edited(row, change)).replace(/[\r\n"]/g, ""));
    const { trips, rejections } = await readInChunks([header, row, ...rows].join("\n"));
    expect(trips.length + rejections.length).toBe(rows.length + 1);
  });
  await fc.assert(property, { seed, numRuns: 200 });
});

test("a damaged archive gives all of its trips or an error", async () => {
  const lines = jsonLines(hourly(1), hourly(3));
  const archives = [gzipSync(lines), await zipOf({ lines }, { mtime: new Date(2020, 0) })];
  const flips = fc.tuple(fc.constantFrom(...archives), fc.integer({ min: 4, max: 9999 }), fc.nat(7));
  const property = fc.asyncProperty(flips, async ([archive, position, bit]) => {
    const damaged = Buffer.from(archive);
    damaged[position % damaged.length] ^= 1 << bit;
    const { refused, rows } = await outcomeOf(read(damaged));
    if (!refused) expect(rows).toEqual([hourlyTrip(1), hourlyTrip(3)]);
  });
  await fc.assert(property, { seed, numRuns: 200 });
});
