import fc from "fast-check";
import { expect, test } from "vitest";
import { RowReader } from "../../producers/input/rows/row-reader.ts";
import { JsonRecords } from "../../producers/input/text/json-records.ts";
import { Notation } from "../../producers/input/values/notation.ts";
import { hourly, USER } from "./samples.ts";
import { calendar, unpacked } from "./support.ts";

const SPACINGS = {
  compact: (record) => JSON.stringify(record),
  python: (record) => JSON.stringify(record, null, 1).replace(/,\n */g, ", ").replace(/\n */g, ""),
  mongo: (record) => JSON.stringify(record, null, 1).replace(/\n */g, " ").replaceAll('": ', '" : '),
};

const point = (text) => ({
  geometry: { type: "Point", coordinates: [-3.69, 40.42] },
  type: "Feature",
  properties: { var: text, speed: 0.88, secondsfromstart: 286 },
});

function withTrack({ _id, user_day_code, idplug_base, ...rest }, streets) {
  const track = streets && { type: "FeatureCollection", features: streets.map(point) };
  return { _id, user_day_code, idplug_base, track: track ?? undefined, ...rest };
}

const newReader = () => new RowReader("file", "trips", new Notation(calendar));

function rowsOf(raw, fast) {
  const reader = newReader();
  if (!fast) reader.shortcut = undefined;
  new JsonRecords(reader).take(raw, true);
  return reader.drain().map(unpacked);
}

test.each(Object.entries(SPACINGS))("the fast path takes EMT's lines with %s spacing", (_, write) => {
  const dated = hourly(1, { unplug_hourTime: { $date: "2019-06-01T00:00:00.000+0200" } });
  for (const line of [hourly(1), dated, withTrack(dated, ["ESPAÑA", 'a "b"']), withTrack(dated, [])].map(write)) {
    expect(newReader().shortcut(line, 0)).toBe(line.length);
  }
});

test("the fast path and the plain one give the same rows", () => {
  const mostly = (usual, ...odd) => fc.oneof({ weight: 12, arbitrary: usual }, fc.constantFrom(...odd));
  const natural = mostly(fc.nat(300), -1, 1.5, 999_999_999, 2 ** 31, null, "7");
  const time = mostly(
    fc
      .date({ min: new Date("1969-12-01"), max: new Date("2100-02-01"), noInvalidDate: true })
      .map((date) => date.toISOString()),
    "2019-10-27T02:00:00.000+0100",
    "2019-10-27T02:00:00",
    "2019-02-31T00:00:00Z",
    "2019-",
  );
  const changes = fc.record({
    _id: mostly(fc.constant(hourly(1)._id), { $oid: "" }, { $oid: "null" }, { $oid: "A".repeat(24) }),
    user_day_code: mostly(fc.constant(USER), "", "NaN", USER.repeat(3), ` ${USER}`),
    user_type: natural,
    travel_time: mostly(fc.integer({ min: -9999, max: 999_999_999 }), 2 ** 31, 0.5),
    idunplug_station: natural,
    ageRange: natural,
    idplug_station: natural,
    unplug_hourTime: fc.oneof(time, fc.record({ $date: time })),
    zip_code: fc.string({ unit: "binary", maxLength: 3 }),
  });
  const typo = fc.option(fc.tuple(fc.nat(700), fc.nat(1), fc.constantFrom(...'"\\{}[],:-0 \n\t'.split(""), "")), {
    freq: 2,
  });
  const line = fc
    .tuple(
      changes,
      fc.option(fc.array(fc.string(), { maxLength: 2 }), { freq: 2 }),
      fc.constantFrom(...Object.values(SPACINGS)),
      typo,
    )
    .map(([changed, streets, write, slip]) => {
      const text = write(withTrack(hourly(1, changed), streets));
      return slip ? text.slice(0, slip[0]) + slip[2] + text.slice(slip[0] + slip[1]) : text;
    });
  const property = fc.property(fc.array(line, { minLength: 1, maxLength: 4 }), (lines) => {
    const raw = Buffer.from(lines.join("\n")).toString("latin1");
    expect(rowsOf(raw, true)).toEqual(rowsOf(raw, false));
  });
  fc.assert(property, { seed: 201_909, numRuns: 1500 });
});

const STATION = {
  ...{ activate: 1, name: "Puerta del Sol nº 1", light: 0, total_bases: 24, free_bases: 15, number: "1a" },
  ...{ longitude: "-3.70", no_available: 0, latitude: "40.41", dock_bikes: 8, id: 1 },
};
const snapshot = (stations, time = "2019-07-01T00:29:26.018083") => ({ _id: time, stations });

test.each(Object.entries(SPACINGS))("the fast path takes EMT's snapshots with %s spacing", (_, write) => {
  for (const station of [STATION, Object.fromEntries(Object.entries(STATION).sort())]) {
    const raw = Buffer.from(write(snapshot([station, { ...station, id: 2 }]))).toString("latin1");
    expect(newReader().shortcut(raw, 0)).toBe(raw.length);
  }
});

test("the fast path and the plain one give the same readings, and tell the same news of stations", () => {
  const mostly = (usual, ...odd) => fc.oneof({ weight: 40, arbitrary: usual }, fc.constantFrom(...odd));
  const count = (most) => mostly(fc.nat(most), -1, 1.5, 2 ** 31, null, "7", true);
  const station = fc
    .record({
      ...{ id: count(2), dock_bikes: count(30), free_bases: count(30), no_available: count(2), activate: count(1) },
      name: mostly(fc.constantFrom("Sol", "Sol", "Peñuelas", 'a "}]} b'), 7, null, "a\nb"),
      total_bases: mostly(fc.constantFrom(24, 24, 30, "24"), undefined, {}),
    })
    .map((changed) => ({ ...STATION, ...changed }));
  const time = mostly(fc.constantFrom("2019-07-01T00:29:26.918", "2019-10-27T02:30:00"), "2019-02-31T00:00:00", "", 5);
  const typo = fc.tuple(fc.nat(600), fc.nat(1), fc.constantFrom(...'"\\{}[],:-0 \n'.split(""), ""));
  const line = fc
    .tuple(
      fc.array(station, { maxLength: 3 }),
      time,
      fc.constantFrom(...Object.values(SPACINGS)),
      fc.oneof({ weight: 4, arbitrary: fc.constant([0, 0, ""]) }, typo),
    )
    .map(([stations, at, write, [place, dropped, typed]]) => {
      const text = write(snapshot(stations, at));
      return text.slice(0, place) + typed + text.slice(place + dropped);
    });
  const property = fc.property(fc.array(line, { minLength: 1, maxLength: 6 }), (lines) => {
    const raw = Buffer.from(lines.join("\n")).toString("latin1");
    expect(rowsOf(raw, true)).toEqual(rowsOf(raw, false));
  });
  fc.assert(property, { seed: 201_907, numRuns: 600 });
});
