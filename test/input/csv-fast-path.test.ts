import fc from "fast-check";
import { describe, expect, test, vi } from "vitest";
import { Calendar } from "../../domain/calendar.ts";
import { EMT_TABLE } from "../../producers/input/layouts/emt.ts";
import { hasIn, nearestOf, tableOf } from "../../producers/input/layouts/layout.ts";
import { layoutsWith } from "../../producers/input/layouts/list.ts";
import { RowReader } from "../../producers/input/rows/row-reader.ts";
import { TripSurvey } from "../../producers/input/rows/trip-survey.ts";
import { csvFormat } from "../../producers/input/text/csv-records.ts";
import { fieldsOf } from "../../producers/input/text/fields.ts";
import { interpret, noEvidence } from "../../producers/input/values/interpretation.ts";
import { Notation } from "../../producers/input/values/notation.ts";

const layouts = layoutsWith();
const tables = [EMT_TABLE, tableOf(layouts)];
const CALENDARS = ["Europe/Madrid", "America/New_York", "Australia/Lord_Howe"].map((zone) => new Calendar(zone));

/** The first value is the usual one. A row has about one unusual cell. */
const mostly = (usual, ...odd) =>
  fc.oneof({ weight: 14, arbitrary: typeof usual === "string" ? fc.constant(usual) : usual }, fc.constantFrom(...odd));
const BLANKS = ["", " ", "NaN", "null"];

const CLOCK_CHANGES = ["2021-10-31T01:00", "2021-03-28T01:00", "2021-11-07T00:00", "2021-04-04T00:30"];
const usualTime = fc
  .tuple(
    fc.constantFrom(...CLOCK_CHANGES.map((time) => Date.parse(`${time}Z`))),
    fc.oneof(fc.nat(3 * 3600), fc.integer({ min: -3 * 86_400, max: 3 * 86_400 })),
    fc.constantFrom(" ", "T"),
    fc.constantFrom("", "", ".5", ".250", ".754999", ".123456789", "Z", ".754000+00:00"),
  )
  .map(([fromMs, s, mark, rest]) => new Date(fromMs + 1000 * s).toISOString().slice(0, 19).replace("T", mark) + rest);
const time = mostly(
  usualTime,
  ...BLANKS,
  ...["1969-12-31 23:59:59", "1970-01-01 00:00:00", "2099-12-31 23:59:59", "2100-01-01 00:00:00"],
  ...["2021-02-29 10:00:00", "2021-00-10 10:00:00", "2021-13-01 10:00:00", "2021-01-32 10:00:00"],
  ...["2021-10-31 24:00:00", "2021-10-31 10:60:00", "2021-10-31 10:00:60", "2021-10-31 10:00", "31/10/2021 10:00"],
  ...[".", ".1234567890", "+02:00", "+00:30", "z", " PM", ",5"].map((rest) => `2021-10-31 02:30:00${rest}`),
  ...["1635640200", "44500.5", "06:20.6"],
);
const number = fc.nat(40).map(String);
const station = mostly(number, ...BLANKS, "JC105", "5329.10", "041", "41.0", "-3", "Peñuelas", "x".repeat(129));
const duration = mostly(
  fc.oneof(
    number,
    fc.nat(99_999).map((hundredths) => String(hundredths / 100)),
  ),
  ...BLANKS,
  ...["-5", "-0", "1.234", "1,5", "5.", ".5", "-", "1e3", "0.025", "2147483648", "2147483647", "1".repeat(45), "1.2.3"],
);
const id = mostly("121DD7DD23CB1335", ...BLANKS, "7", " 12345", "[12345]", "ObjectId(1)", "añadido", "9".repeat(129));
const name = mostly(
  fc.constantFrom("Calle 1", "2 - Sol"),
  ...BLANKS,
  "Peñuelas",
  "a, b",
  "a; b",
  "a, ",
  "a; ",
  'a "b"',
  "a\nb",
);
const degrees = mostly(
  fc.double({ min: -80, max: 80, noNaN: true }).chain((x) => fc.nat(18).map((decimals) => x.toFixed(decimals))),
  ...BLANKS,
  ...["0", "200", "40,5", "−3.7"],
);
const rider = mostly(fc.constantFrom("member", "casual"), ...BLANKS, "Subscriber", "3", "-1", "1.5");
const point = mostly("{'type': 'Point', 'coordinates': [-3.69, 40.41]}", "", "[-3.7, 40.4]");

const FILES = {
  "Lyft's": {
    ...{ ride_id: id, started_at: time, ended_at: time, start_station_name: name, start_station_id: station },
    ...{ end_station_name: name, end_station_id: station, start_lat: degrees, start_lng: degrees },
    member_casual: rider,
  },
  plain: {
    ...{ origin_name: name, start: time, end: time, duration, origin: station, destination: station, user: id },
    ...{ age_range: mostly("", "3", "x"), birth_year: mostly("1980", "", "1885", "\\N") },
    ...{ destination_latitude: degrees, destination_longitude: degrees },
  },
  "EMT's": {
    ...{ idTrip: fc.oneof(id, fc.constant("")), idBike: mostly(number, ...BLANKS, "7337.0", "7,337", ".") },
    ...{ trip_minutes: duration, geolocation_unlock: point, unlock_date: time, lock_date: time },
    ...{ station_unlock: station, unlock_station_name: name, station_lock: station, lock_station_name: name },
  },
  "Stock in": {
    ...{ station: mostly(number, ...BLANKS, "JC105", "041", "Total"), time, name },
    ...{ bikes: mostly(number, ...BLANKS, "-1", "2.0"), free_docks: mostly(number, ...BLANKS, "-2", "1.5") },
    state: mostly(fc.constantFrom("ok", "closed", "no_returns"), "", "OK", "broken"),
  },
  "A feed's stock in": {
    ...{ station_id: mostly(number, "", "a1"), last_updated: fc.oneof(time, fc.constant("1635640200")) },
    ...{ num_bikes_available: number, num_docks_available: number, num_ebikes_available: mostly(number, "", "x") },
    ...{ is_renting: mostly("1", "0", "", "maybe"), is_returning: mostly("True", "False") },
  },
};

/** Returns all that the readers make of a file, and how many records the plain reader had to read. */
function outcomeOf(chunks, names, calendar, isFast) {
  const format = csvFormat(chunks.join(""), tables);
  let plainRecords = 0;
  const feed = (sink) => {
    if (!isFast) sink.fastRows = undefined;
    const record = vi.spyOn(sink, "record");
    const splitter = format(sink);
    splitter.take(chunks[0].slice(splitter.take(chunks[0], false)) + chunks[1], true);
    plainRecords += record.mock.calls.length;
    return sink;
  };
  const evidence = noEvidence();
  const premises = { dateOrder: "dmy", hasEnded: true } as const;
  const notation = new Notation(calendar, interpret(evidence, premises));
  if (names.includes("idBike")) return { rows: feed(new RowReader("file", "trips", notation)).drain(), plainRecords };
  const has = hasIn(fieldsOf(Object.fromEntries(names.map((name) => [name, ""]))));
  const columns = nearestOf(layouts, has);
  const survey =
    columns.layout.holds === "trips"
      ? feed(new TripSurvey(evidence, columns, new Notation(calendar, notation.interpretation, { evidence }))).settle()
      : null;
  // As in `examine`, the decimal mark does not come from the survey.
  Object.assign(evidence, { marks: noEvidence().marks });
  notation.interpretation = interpret(evidence, premises);
  const reader = new RowReader("file", "trips", notation, { columns, survey });
  return { survey, rows: feed(reader).drain(), plainRecords };
}

describe.each(Object.entries(FILES))("%s CSV", (_, cells) => {
  const names = Object.keys(cells);
  const typo = fc.tuple(fc.nat(200), fc.nat(1), fc.constantFrom(...'",;\\ \n0:-.', "", "\ufeff", "```"));
  const line = fc.record({
    values: fc.tuple(...Object.values(cells)),
    quotesAll: fc.boolean(),
    slip: fc.oneof(
      { weight: 5, arbitrary: fc.constant([0, 0, ""]) },
      typo,
      typo.map(([, ...rest]) => [0, ...rest]),
    ),
    kind: mostly("trip", "filler", "padded", "header"),
  });

  function textOf(lines, delimiter) {
    let isReversed = false;
    const written = lines.map(({ values, quotesAll, slip: [at, dropped, typed], kind }) => {
      if (kind === "filler") return delimiter.repeat(names.length - 1);
      // Files joined end to end may have their columns in another order.
      if (kind === "header") isReversed = !isReversed;
      const row = kind === "header" ? names : values;
      const cell = (text) => (quotesAll || /[",;\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);
      const text = (isReversed ? row.toReversed() : row).map(cell).join(delimiter);
      return text.slice(0, at) + typed + text.slice(at + dropped) + (kind === "padded" ? delimiter : "");
    });
    return Buffer.from([names.join(delimiter), ...written].join("\n")).toString("latin1");
  }

  test("the fast path and the plain one give the same rows and survey", () => {
    const plainRecords = { fast: 0, plain: 0 };
    const property = fc.property(
      fc.array(line, { minLength: 12, maxLength: 20 }),
      fc.constantFrom(",", ";", "\t"),
      fc.constantFrom(...CALENDARS),
      fc.nat(2500),
      (lines, delimiter, calendar, cut) => {
        const raw = textOf(lines, delimiter);
        const [fast, plain] = [true, false].map((isFast) =>
          outcomeOf([raw.slice(0, cut), raw.slice(cut)], names, calendar, isFast),
        );
        expect([fast.rows, fast.survey]).toEqual([plain.rows, plain.survey]);
        plainRecords.fast += fast.plainRecords;
        plainRecords.plain += plain.plainRecords;
      },
    );
    fc.assert(property, { seed: 202_409, numRuns: 60 });
    // Without this check, the two could be equal only because the fast path declines everything.
    expect(plainRecords.fast).toBeLessThan(0.5 * plainRecords.plain);
  });
});
