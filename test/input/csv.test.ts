import { describe, expect, test } from "vitest";
import { csv, ENCODINGS, TIMED_START_MS, TIMED_TRIP, timed } from "./samples.ts";
import { read } from "./support.ts";

const usual = csv([timed()]);
const [header, row] = usual.split("\n");
const stations = [
  { id: "31", name: "Peñuelas", number: "27", place: { latitude: 40.41, longitude: -3.69 } },
  { id: "43", name: "Plaza Mayor", number: null, place: { latitude: 40.42, longitude: -3.7 } },
].map((station) => ({ ...station, district: null, capacity: null }));
const withEach = (column, ...values) => read(csv(values.map((value) => timed({ [column]: value }))));

test.each(
  Object.entries({
    ...Object.fromEntries(Object.entries(ENCODINGS).map(([name, encode]) => [name, encode(usual)])),
    commas: csv([timed()], ","),
    tabs: csv([timed()], "\t"),
    "spaces after commas": csv([timed()], ",").replace(/,(?! )/g, ", "),
    "blank rows": `${header}\n;;;;;;;;;\n${row}\n\n"";"";\n`,
    "a title": `sep=;\n"Trips, by minutes\n\n${usual}`,
    "capital letters and words": `${header.toUpperCase().replaceAll("_", " ")}\n${row}`,
    "reversed columns": csv([Object.fromEntries(Object.entries(timed()).reverse())]),
    "empty last columns": `${header};;\n${row};\n`,
    "a quoted line break": csv([timed({ lock_station_name: "Plaza\nMayor", address: 'a;\n"b"\n' })]),
    "a decimal comma": csv([timed({ trip_minutes: "5,52" })]),
    "ids with a point": csv([timed({ station_unlock: "31.0", idBike: "1234.0" })]),
  }),
)("a trip and its stations are read from a file with %s", async (_, content) => {
  expect(await read(content)).toMatchObject({ trips: [TIMED_TRIP], stations, rejections: [] });
});

test("Windows-1252 and UTF-8 may share a cell", async () => {
  const mixed = Buffer.from(csv([timed({ lock_station_name: "O\x92Donnell Espa\xc3\xb1a" })]), "latin1");
  expect((await read(mixed)).stations[1].name).toBe("O’Donnell España");
});

test("joined files may each have their own columns", async () => {
  const { trips } = await read(`${usual}\ufeff${csv([{ idTrip: "t1", ...timed() }])}`);
  expect(trips).toEqual([TIMED_TRIP, { ...TIMED_TRIP, id: "t1" }]);
});

test("a trip may lack a station", async () => {
  const { trips } = await withEach("station_unlock", "", "NaN", "0");
  expect(trips.map(({ origin }) => origin)).toEqual([null, null, 0]);
});

test("half seconds round to even", async () => {
  const { trips } = await withEach("trip_minutes", "0.125", "0.375", "-0.125", "-0.001");
  expect(trips.map(({ durationS }) => durationS)).toEqual([8, 22, -8, 0]);
});

test("a station is told once despite GPS jitter, and again when a gap is filled", async () => {
  const jitter = "{'type': 'Point', 'coordinates': [-3.69001, 40.41001]}";
  const told = await read(csv([timed({ unlock_station_name: "" }), timed({ geolocation_unlock: jitter }), timed()]));
  expect(told.stations).toEqual([{ ...stations[0], name: null, number: null }, stations[1], stations[0]]);
});

describe("dates", () => {
  test.each([
    "2023-02-14 08:30:10",
    "2023/02/14 8:30:10",
    "2023-02-14T07:30:10Z",
    "2023-02-14T13:00:10+05:30",
    "14/02/2023 08:30:10",
    "14-02-2023 08:30:10",
    "14.02.2023 08:30:10",
    "2/14/23 8:30:10 AM",
    "14 Feb 2023 08:30:10",
    "44971,354282",
  ])("%s is understood", async (text) => {
    expect((await withEach("unlock_date", text)).trips).toEqual([TIMED_TRIP]);
  });

  test("a repeated hour is its first occurrence", async () => {
    const { trips } = await withEach("unlock_date", "2022-10-30T02:30:00", "2022-10-30T03:00:00");
    expect(trips.map(({ startMs }) => startMs)).toEqual([Date.UTC(2022, 9, 30, 0, 30), Date.UTC(2022, 9, 30, 2)]);
  });

  test.each([
    ["13/02/2023 10:00", Date.UTC(2023, 1, 1, 9)],
    ["01/13/2023 10:00", Date.UTC(2023, 0, 2, 9)],
  ])("a last row of %s settles the whole file", async (last, startMs) => {
    const { trips } = await withEach("unlock_date", ...Array(2000).fill("01/02/2023 10:00"), last);
    expect(trips).toHaveLength(2001);
    expect(trips[0].startMs).toBe(startMs);
  });

  test("a file that never settles them is refused", async () => {
    await expect(withEach("unlock_date", "02/02/2023 10:00", "01/02/2023 10:00")).rejects.toThrow(
      /file, line 3: "01\/02\/2023" could have the day or the month first, and no date/,
    );
  });

  test("so is one that mixes both orders", async () => {
    const mixed = withEach("unlock_date", "13/02/2023 10:00", "02/13/2023 10:00", "01/02/2023 10:00");
    await expect(mixed).rejects.toThrow("dates of both kinds");
  });

  test("without seconds, two trips of a bike in one minute stay two", async () => {
    const coarse = (trip_minutes) => timed({ unlock_date: "14/02/2023 8:30", trip_minutes });
    const { trips } = await read(csv([coarse("0.2"), coarse("9"), coarse("9")]));
    expect(new Set(trips.map(({ id }) => id)).size).toBe(2);
  });

  test("a count since 1970 cannot stand for local time", async () => {
    await expect(withEach("unlock_date", TIMED_START_MS)).rejects.toThrow("could be local time or UTC");
  });
});

describe("a mark before three digits", () => {
  test.each([
    ["5.5", "1,234", 74_040],
    ["5,5", "1,234", 74],
    ["5,5", "1.234", 74_040],
    ["5", "1.234", 74],
    ["5", "1.234,5", 74_070],
    ["5", "1\u00a0234,5", 74_070],
  ])("beside %s makes %s minutes %i seconds", async (other, text, durationS) => {
    expect((await withEach("trip_minutes", text, other)).trips[0].durationS).toBe(durationS);
  });

  test("is refused when nothing tells", async () => {
    const { rejections } = await withEach("trip_minutes", "5", "1,234");
    expect(rejections).toMatchObject([{ reason: "trip_minutes could have a decimal mark or a thousands separator" }]);
  });
});

test.each([
  [row.slice(0, 90), "the row has fewer fields than the header"],
  [`${row};more`, "the row has more fields than the header"],
  [row.replace("27 -", '"27 -'), "a quote is misplaced or never closed"],
  [row.replace("5.52", "#VALUE!"), "trip_minutes is not a number"],
])("the bad row %s costs no other", async (bad, reason) => {
  const quotedBreak = csv([timed({ fecha: "a\nb" })]);
  const { trips, rejections } = await read(`${quotedBreak}${bad}\n${row}\n${row.replace("31", '"31"')}\n`);
  expect(trips).toEqual([TIMED_TRIP, TIMED_TRIP, TIMED_TRIP]);
  expect(rejections).toMatchObject([{ line: 4, reason }]);
});

test("a missing column is named", async () => {
  await expect(read(usual.replace("station_lock", "other"))).rejects.toThrow("file has no station_lock column.");
});
