import fc from "fast-check";
import { expect, test } from "vitest";
import { safeRejection, withoutPersonalData } from "../../domain/privacy.ts";
import { encodeEvent, eventReader } from "../../schemas/events.ts";
import { encodeEmission, paneReader } from "../../schemas/panes.ts";
import { rejectionOf, Unreadable } from "../../schemas/reader.ts";
import { csv, hourly, jsonLines, snapshot, stock, timed } from "./samples.ts";
import { readInChunks } from "./support.ts";

/** These are made up. No other value in the samples contains `98` or `87`, so even two leaked digits are noticed. */
const RIDER = "98798798X";
const LEAK = /98|87|79|Olvido/i;

const withRider = (rider) => ({
  fecha: "2023-02-14",
  idTrip: `${rider}_1234_2023-02-14T08:35:41`,
  ...timed({ geolocation_lock: "{'type': 'Point', 'coordinates': [-3.6987987, 40.4987987]}" }),
  address_lock: "'Calle del Olvido'",
});
const point = { geometry: { coordinates: [-3.6987987, 40.4987987] }, properties: { var: "28798,ES,calle olvido" } };
const personal = hourly(1, { user_day_code: "a987".repeat(16), zip_code: "28798", track: { features: [point] } });
const textsOf = ({ rejections }) => rejections.map(({ reason, text }) => `${reason} ${text}`).join("\n");
const cuts = (row) => [...row].flatMap((_, at) => [row.slice(0, at), row.slice(at)]);

test.each([RIDER, "987987987", "Y9879879B", "98.798.798-X", "98 798 798 X"])(
  "no cut of a CSV row shows a part of the rider %s, nor where the ride ended",
  async (rider) => {
    const [header, row] = csv([withRider(rider)]).split("\n");
    const read = await readInChunks([header, row, ...cuts(row)].join("\n"));
    expect(read.rejections.length).toBeGreaterThan(row.length);
    expect(textsOf(read)).not.toMatch(LEAK);
  },
);

test("no cut of a JSON trip shows its user code, zip code or track", async () => {
  const row = JSON.stringify({ track: null, ...personal });
  const read = await readInChunks(jsonLines(personal) + cuts(row).join("\n\n"));
  expect(read.rejections.length).toBeGreaterThan(row.length);
  expect(textsOf(read)).not.toMatch(/98|87|79/);
  expect(withoutPersonalData(row)).not.toMatch(LEAK);
});

test("the trip id is hidden in whatever column it lands, even a station's name", async () => {
  const row = withRider(RIDER);
  const shifted = Object.keys(row).map((column) => ({
    ...timed(),
    ...row,
    geolocation_lock: "",
    [column]: row.idTrip,
  }));
  const read = await readInChunks(csv(shifted.toReversed()).replaceAll("Plaza Mayor", ""));
  expect(read.rejections).not.toEqual([]);
  expect(JSON.stringify([read.stations, read.rejections])).not.toMatch(LEAK);
});

test("what explains the rejection stays", async () => {
  const rows = [withRider(RIDER), { ...withRider(RIDER), trip_minutes: "long" }];
  expect((await readInChunks(csv(rows))).rejections[0].text).toBe(
    "2023-02-14;*;1234;long;{'type': 'Point', 'coordinates': [-3.69, 40.41]};2023-02-14T08:30:10;" +
      "{'type': 'Point', 'coordinates': [-*, *]};31;27 - *;43;* *;'* del *'",
  );
  expect(withoutPersonalData('{"user_day_code": "someone", "travel_time": "soon"}')).toBe(
    '{"user_day_code": "*", "travel_time": "soon"}',
  );
});

test.each(["utf8", "utf16le"])("a foreign record in %s shows no rider", (encoding) => {
  const value = Buffer.from(JSON.stringify({ a: RIDER, idTrip: withRider(RIDER).idTrip }), encoding);
  const { text } = rejectionOf(new Unreadable("foreign", "why"), "topic", 0, { offset: 0, value });
  expect(text.replaceAll("\\x00", "")).not.toMatch(LEAK);
});

test("a rejection that format 1 stored whole is cleaned as it is read from either topic", () => {
  const text = csv([withRider(RIDER)]).split("\n")[1];
  for (const what of ["trip", "reading", "record"]) {
    const stored = { kind: "rejection", what, file: "f", line: 2, reason: "bad", text };
    const clean = { ...stored, text: withoutPersonalData(text) };
    expect(eventReader().read(Buffer.from(encodeEvent(stored)))).toEqual(clean);
    const [record] = encodeEmission({ partition: 0, offset: 1, panes: [stored] });
    expect(paneReader().read(Buffer.from(record)).pane).toEqual(clean);
  }
});

test("a trip that stands among stations shows no rider", async () => {
  const read = await readInChunks(jsonLines(snapshot([stock(1), withRider(RIDER)])));
  expect(read.rejections).toHaveLength(1);
  expect(textsOf(read)).not.toMatch(LEAK);
});

test("a station's stock is public, and stays", () => {
  const stored = { what: "reading", text: '{"station_id":"a3f90210","name":"Main St"}' };
  expect(safeRejection(stored)).toEqual(stored);
});

test("hiding twice hides no more, so every mode writes the same text", () => {
  const pieces = [..."0127aZñ_-.,:; \"'{}…*", "2023-02-14", "T08:30", "\\x00", '"zip_code":', "_12_2023-", "Point"];
  const texts = fc.array(fc.constantFrom(...pieces), { maxLength: 30, size: "max" }).map((list) => list.join(""));
  fc.assert(
    fc.property(texts.map(withoutPersonalData), (once) => withoutPersonalData(once) === once),
    { seed: 1, numRuns: 20_000 },
  );
});
