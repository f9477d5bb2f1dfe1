import { describe, expect, test } from "vitest";
import { resultsOf, rowsOf } from "../support/core.ts";
import { times, trip } from "../support/trips.ts";

const table = (trips, name) => rowsOf(resultsOf(trips)[`tables/${name}.csv`]);

describe("the mistakes of one-off scripts", () => {
  test("the first hour of a band belongs to it", () => {
    const hours = [0, 5, 6, 8, 9, 12, 13, 14, 15, 17, 18, 20, 21, 23];
    const trips = hours.map((hour) => trip(`2020-04-22T${String(hour).padStart(2, "0")}:00+02:00`, 1, null));
    expect(table(trips, "deficit-by-band")).toEqual(times(7, (band) => `weekday,1,${band},2,0,2`));
  });

  test("Saturday is weekend, from its first local hour", () => {
    const trips = ["24T23", "25T00", "25T12", "26T23", "27T00"].map((time) =>
      trip(`2020-04-${time}:00+02:00`, 1, null),
    );
    expect(table(trips, "deficit-by-band")).toEqual([
      "weekday,1,0,1,0,1",
      "weekday,1,6,1,0,1",
      "weekend,1,0,1,0,1",
      "weekend,1,2,1,0,1",
      "weekend,1,6,1,0,1",
    ]);
    expect(resultsOf(trips)["deficit/2020/04_deficit.txt"]).toBe("1\t0\t1\n1\t6\t1\n");
  });

  test("a month with five Wednesdays is divided by five", () => {
    const trips = ["01", "08", "15", "22", "29", "29"].flatMap((day) =>
      times(2, () => trip(`2020-04-${day}T10:00Z`, 1, 2)),
    );
    expect(table(trips, "stations-by-weekday")).toEqual(["1,wed,12,0,2.40,0.00", "2,wed,0,12,0.00,2.40"]);
    expect(table(trips, "weekdays")).toEqual(["wed,5,12,2.40,600.00,600"]);
  });

  test("the station where a bike is unplugged is the one that loses it", () => {
    const trips = [...times(3, () => trip("2020-04-22T08:00Z", 7, 9)), trip("2020-04-22T08:00Z", 9, 7)];
    expect(table(trips, "deficit-by-band")).toEqual(["weekday,7,2,3,1,2", "weekday,9,2,1,3,-2"]);
    expect(table(trips, "routes-by-age")).toEqual(["7,9,4,3,600.00", "9,7,4,1,600.00"]);
  });
});

describe("six trips over a year's end", () => {
  const trips = [
    trip("2019-12-31T23:00+01:00", 9, 10, { durationS: 7200, user: "a", ageRange: 3 }),
    trip("2020-01-01T00:00+01:00", 10, 9, { durationS: 100, user: "a", ageRange: 3 }),
    trip("2020-01-02T09:00+01:00", 10, 10, { durationS: -50, user: "a", ageRange: 0, userType: 3 }),
    trip("2020-01-02T09:00+01:00", null, 25, { durationS: 300, user: "b", ageRange: 3 }),
    trip("2020-01-04T09:00+01:00", 9, null, { durationS: 400, user: null, ageRange: 3 }),
    trip("2021-01-04T09:00+01:00", 25, null, { durationS: 500, user: null, ageRange: 0 }),
  ];

  test.each(
    Object.entries({
      days: [
        "2019-12-31,1,1,7200.00",
        "2020-01-01,1,1,100.00",
        "2020-01-02,2,2,300.00",
        "2020-01-04,1,,400.00",
        "2021-01-04,1,,500.00",
      ],
      weekdays: [
        "mon,1,1,,500.00,500",
        "tue,1,1,1.00,7200.00,7200",
        "wed,0,1,,100.00,100",
        "thu,1,2,2.00,300.00,300",
        "sat,1,1,,400.00,400",
      ],
      months: ["2019-12,1,1,1,1.00", "2020-01,2,4,2,2.00", "2021-01,1,1,,"],
      "calendar-months": ["1,2,5,2.00", "12,1,1,1.00"],
      quarters: ["2019,4,1,1,0", "2020,1,3,3,0", "2021,1,1,0,1"],
      "zones-by-quarter": [
        "2019,4,0,1,0",
        "2019,4,1,0,1",
        "2020,1,0,1,1",
        "2020,1,1,2,1",
        "2020,1,2,0,1",
        "2021,1,2,1,0",
      ],
      "hours-by-age": ["0,weekday,9,2", "3,weekday,0,1", "3,weekday,9,1", "3,weekday,23,1", "3,weekend,9,1"],
      ages: ["0,2,33.33,500.00,500", "3,4,66.67,2000.00,300"],
      "user-types": ["1,5,83.33,1700.00,400", "3,1,16.67,,"],
      "routes-by-age": ["9,10,3,1,7200.00", "10,9,3,1,100.00"],
      "round-trips": ["10,1"],
    }),
  )("%s", (name, rows) => {
    expect(table(trips, name)).toEqual(rows);
  });

  test("busiest-stations, where the lowest id wins a tie", () => {
    expect(table(trips, "busiest-stations").slice(0, 5)).toEqual([
      "age_range,0,arrivals,10,1",
      "age_range,0,departures,10,1",
      "age_range,3,arrivals,9,1",
      "age_range,3,departures,9,2",
      "user_type,1,arrivals,9,1",
    ]);
    expect(table(trips, "busiest-stations")).toContain("weekday,sat,departures,9,1");
  });
});

test("with no trips, every table is its header alone", () => {
  const tables = Object.entries(resultsOf([])).filter(([name]) => name.startsWith("tables/"));
  expect(tables).toHaveLength(15);
  for (const [, text] of tables) expect(text).toMatch(/^[a-z_,]+\n$/);
});
