import { expect, test } from "vitest";
import { fileWith, readWith } from "./support.ts";

const tripsIn = async (options, header, ...rows) => {
  const file = fileWith(`origin,destination,${header}\n${rows.map((row) => `1,2,${row}\n`).join("")}`);
  return (await readWith({ timeZone: "UTC", ...options }, file)).trips;
};
const durations = async (...given) => (await tripsIn(...given)).map(({ durationS }) => durationS);
const dates = async (options, ...written) =>
  (await tripsIn(options, "duration,start", ...written.map((date) => `60,${date}/2024 08:00`))).map(({ startMs }) =>
    new Date(startMs).toISOString().slice(5, 10),
  );

test.each([
  [undefined, 1200],
  ["s", 1200],
  ["min", 72_000],
  ["ms", 1],
])("with no ends, the unit %s makes 1200 into %i seconds", async (durationUnit, seconds) => {
  expect(await durations({ durationUnit }, "start,duration", "2024-05-01 08:00,1200")).toEqual([seconds]);
});

test("a unit that the ends show stands against the option", async () => {
  const row = "2024-05-01 08:00,2024-05-01 08:20,20";
  expect(await durations({ durationUnit: "s" }, "start,end,duration", row)).toEqual([1200]);
});

test("an end that only repeats the start shows no unit", async () => {
  expect(await durations({}, "start,end,duration", "2024-05-01 08:00,2024-05-01 08:00,600")).toEqual([600]);
});

test("the option settles the order of dates, and one typing error does not overrule it", async () => {
  await expect(dates({}, "03/04")).rejects.toThrow("Give --date-order dmy or mdy");
  expect(await dates({ dateOrder: "dmy" }, "03/04")).toEqual(["04-03"]);
  expect(await dates({ dateOrder: "mdy" }, "13/03", "03/04")).toEqual(["03-04"]);
  expect((await dates({ dateOrder: "mdy" }, "03/04", ...Array(11).fill("13/03")))[0]).toBe("04-03");
});

test("dates that show their order count, however far down they begin", async () => {
  const found = await dates({}, ...Array(5000).fill("03/03"), "03/04", "03/19");
  expect(found.slice(-2)).toEqual(["03-04", "03-19"]);
});
