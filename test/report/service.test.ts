import { expect, test } from "vitest";
import { HOUR, reading, times } from "../support/trips.ts";
import { FROM, station, stockReport, TWO_DAYS } from "./stock-fixture.ts";

const textOf = (markup) => markup.replace(/<[^>]+>/g, "").replaceAll("\u00a0", " ");
const findingsOf = (page) => Array.from(page.matchAll(/<li><a href="#.*?<\/li>/g), ([item]) => textOf(item));

test("the findings match values worked out by hand", () => {
  const page = stockReport(TWO_DAYS);
  expect(page).toContain("<h1>BiciMAD service, 2–3 September 2019</h1>");
  expect(findingsOf(page)).toEqual([
    "Stations were empty for 5% of the time, and full for 5%. They were closed for 2.5%. These are shares of the time observed. Nothing is known of 16.7% of the period, and it does not count as good service.",
    "A station and its nearest neighbour were both empty for 3.3% of the time, and both full for 0%. That leaves a rider with no alternative. It was worst for Alto and Río: 2 h.",
    expect.stringMatching(/^Empty stations lost about 2 rentals\. That is 25% of the rentals that the readings show\./),
    "Alto was empty for the most time. That was 4 h in all, or 8.3% of its observed time.",
    "Parque was full for the most time. That was 6 h in all, or 25% of its observed time.",
    "Retiro is the worst served district. Its station was empty or full for 25% of the time, against 10% for all stations.",
    "Bikes are scarcest on weekdays at 10:00–11:00 (tied with 1 other). Stations are empty for 40% of that hour. The worst date was Tuesday 3 September 2019, with 12.5% of the time empty or full.",
    "Parque was full for 6 h without a break. No station was empty or full for longer. It began on 2 September 2019 at 00:00.",
  ]);
});

test("in Spanish they have its plurals, numbers and dates", () => {
  const found = findingsOf(stockReport(TWO_DAYS, { language: "es" })).join("\n");
  expect(found).toContain("Estuvieron cerradas el 2,5 %.");
  expect(found).toContain("Su estación estuvo vacía o llena el 25 % del tiempo");
  expect(found).toContain("Empezó el 2 de septiembre de 2019 a las 00:00.");
});

test("one poll gives no share of time, and says how the stations stood", () => {
  const page = stockReport(TWO_DAYS.filter(({ timeMs }) => timeMs === FROM));
  expect(page).toContain("At their last reading, 0 of 3 stations were empty, 1 full and 0 closed. No time has been");
  expect(page).not.toContain("<script");
});

test("the page stays under 2.5 MB with 2,200 stations", () => {
  const stations = times(2200, (i) =>
    station(`66db237e-0aca-11e7-82f6-3863bb44e${i}`, `Avenue ${i} & Street`, i, "Bronx"),
  );
  const readings = stations.flatMap(({ id }, i) =>
    times(3, (hour) => reading(FROM + hour * HOUR, id, (i + hour) % 3, 5)),
  );
  const page = stockReport(readings, { stations });
  expect(page).toContain("<dt>Stations</dt><dd>2,200</dd>");
  expect(Buffer.byteLength(page)).toBeLessThan(2_500_000);
});
