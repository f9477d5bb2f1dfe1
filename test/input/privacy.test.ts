import { createHash } from "node:crypto";
import { expect, onTestFinished, test } from "vitest";
import { safeRejection } from "../../domain/row.ts";
import { encodeEvent, eventReader } from "../../schemas/events.ts";
import { encodeEmission, paneReader } from "../../schemas/panes.ts";
import { rejectionOf, Unreadable } from "../../schemas/reader.ts";
import { readHead, writeHead } from "../../state/head.ts";
import { newTotals } from "../support/core.ts";
import { Disk } from "../support/stores.ts";
import { csv, hourly, jsonLines, snapshot, stock, timed } from "./samples.ts";
import { fileWith, read, readInChunks, readWith } from "./support.ts";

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

test("a rejected row gives its file, line and reason, and none of its cells", async () => {
  const good = "2024-05-06T08:00Z,2024-05-06T08:10Z,1,2,ana@example.org,ana,0150,1985";
  const bad = [`${good},extra`, good.replace("2024-05-06T08:10Z", "ana"), good.slice(18)];
  const { rejections } = await readInChunks(
    `start,end,origin,destination,email,rider,postcode,birth_year\n${[good, ...bad].join("\n")}\n`,
  );
  expect(rejections).toEqual(
    [
      "the row has more fields than the header",
      "end is not a date and time",
      "the row has fewer fields than the header",
    ].map((reason, n) => ({ kind: "rejection", what: "trip", file: "file", line: 3 + n, reason, text: "" })),
  );
});

test.each([
  "ana,lopez,madrid\njuan,perez,toledo\n",
  "ana,lopez,NULL,NULL\njuan,perez,2024-05-06 08:00,2024-05-06 08:10\n",
  "ana,lopez,2024-05-06 08:00,7\njuan,perez,2024-05-06 08:00,7\n",
])("the error for a table with no header does not quote its first row: %j", async (text) => {
  const { message } = await read(text).catch((error) => error);
  expect(message).toMatch(/name its columns with --columns\.$/);
});

test.each(["utf8", "utf16le"])("a foreign record in %s shows no rider", (encoding) => {
  const value = Buffer.from(JSON.stringify({ a: RIDER, idTrip: withRider(RIDER).idTrip }), encoding);
  const { text } = rejectionOf(new Unreadable("foreign", "why"), "topic", 0, { offset: 0, value });
  expect(text.replaceAll("\\x00", "")).not.toMatch(LEAK);
});

test("the text that an earlier release stored is dropped as it is read from either topic", () => {
  const text = csv([withRider(RIDER)]).split("\n")[1];
  for (const what of ["trip", "reading", "record"]) {
    const stored = { kind: "rejection", what, file: "f", line: 2, reason: "bad", text };
    const clean = { ...stored, text: "" };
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

test("a rejected entry of a snapshot gives its station, also after it was stored", async () => {
  const { rejections } = await readInChunks(jsonLines(snapshot([stock(1), stock(2, { dock_bikes: "ana" })])));
  expect(rejections.map(safeRejection)).toMatchObject([{ text: '{"station":"2"}' }]);
});

test("a table's user is digested with the key, by the fast path and the plain reader alike", async () => {
  const trip = { start: "2024-05-06 08:00:00", duration: "60", origin: "1", destination: "2", user: "4711" };
  const codesWith = async (userKey) => {
    const { trips } = await readWith({ userKey, timeZone: "UTC" }, fileWith(csv([trip])), fileWith(jsonLines(trip)));
    return [...new Set(trips.map(({ user }) => user))];
  };
  const codes = [await codesWith(undefined), await codesWith("ab".repeat(16)), await codesWith("cd".repeat(16))];
  // Pipelines and stores that have no key must go on matching their riders.
  expect(codes[0]).toEqual([createHash("sha256").update("4711").digest("base64url").slice(0, 22)]);
  expect(codes.flat()).toHaveLength(3);
  expect(new Set(codes.flat()).size).toBe(3);
});

test("the text that an earlier release kept in a store is not written out again", () => {
  const old = {
    kind: "rejection",
    what: "trip",
    file: "f",
    line: 2,
    reason: "bad",
    text: "ana@example.org",
    version: 1,
  };
  const disk = new Disk();
  onTestFinished(() => disk.remove());
  const store = disk.open();
  newTotals({ store }).checkpoint();
  store.write("rejections/0", { data: [old], blocks: [] }, { compress: true });
  const rejections = {
    counts: { trip: 1, reading: 0, record: 0 },
    reasons: [["bad", 1]],
    first: old,
    pageVersions: [1],
  };
  writeHead(store, { ...readHead(store), format: undefined, rejections });
  const totals = newTotals({ store });
  expect([totals.rejections.first, ...[...totals.rejectionsSince(0)].flat()]).toEqual(
    Array(2).fill({ ...old, text: "" }),
  );
});
