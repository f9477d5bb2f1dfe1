import { expect, it } from "vitest";
import { inOrderOfNeed, rowsOf, urgencyOf } from "../../web/dashboard/alert-rows.ts";
import { City } from "./city.ts";

function listed(city) {
  const { openAlerts, stations } = city.tick("06-03 12:00").view();
  return rowsOf(openAlerts).map(({ alert, alsoKinds }) => {
    const status = stations.find(({ id }) => id === alert.station);
    return [alert.station, urgencyOf(alert, status), alert.kind, ...alsoKinds].join(" ");
  });
}

it("lists each station once, under the alert that tells most", () => {
  const city = new City().ride("06-03 08:00", 1, 3, 25).read("06-03 11:00", "5", 1);
  city.read("06-03 12:00", "1", 0).read("06-03 12:00", "2", 24).read("06-03 12:00", "3", 12);
  city.read("06-03 12:00", "4", 1).read("06-03 12:00", "5", 1, 23, true);
  expect(listed(city).sort()).toEqual([
    "1 urgent empty deficit",
    "2 urgent full",
    "3 atRisk surplus",
    "4 atRisk low",
    expect.stringMatching(/^5 other closed/),
  ]);
});

it("takes a deficit as urgent where no reading tells better, and an old reading as not", () => {
  const city = new City().ride("06-03 08:00", 1, 2, 25).read("06-03 09:30", "3", 0);
  expect(listed(city)).toEqual(["3 other empty", "1 urgent deficit", "2 urgent surplus"]);
});

it("puts the oldest alert first, and of equals the larger station", () => {
  const city = new City().name("1", "Small", { capacity: 10 }).name("2", "Large", { capacity: 40 }).name("3", "Old");
  city.read("06-03 11:00", "3", 0).read("06-03 12:00", "1", 0).read("06-03 12:00", "2", 0).tick("06-03 12:00");
  const rows = inOrderOfNeed(rowsOf(city.view().openAlerts), city.totals.stations);
  expect(rows.map(({ alert }) => alert.station)).toEqual(["3", "2", "1"]);
});
