import { appendFileSync } from "node:fs";
import { expect, test } from "vitest";
import { StationNames } from "../../state/station-names.ts";
import { following } from "../live/following.ts";
import { factsOf } from "../support/core.ts";
import { csv, jsonLines, timed } from "./samples.ts";
import { fileWith, read } from "./support.ts";

const HERE = { latitude: 40.41, longitude: -3.7 };
const STRAY = { latitude: 40.47, longitude: -3.65 };

const emt = ({ latitude, longitude }, hour) =>
  timed({
    unlock_date: `2023-02-14T${hour}:00:00`,
    geolocation_unlock: `{'type': 'Point', 'coordinates': [${longitude}, ${latitude}]}`,
  });
const plain = ({ latitude, longitude }, hour) => ({
  start: `2023-02-14T${hour}:00:00`,
  duration: "60",
  origin: "31",
  destination: "43",
  origin_latitude: `${latitude}`,
  origin_longitude: `${longitude}`,
});

function placeAfter(rows) {
  const names = new StationNames();
  for (const fact of factsOf(rows)) if (fact.kind === "station") names.tell(fact.station, fact.timeMs);
  return names.byId.get("31").station.place;
}

test.each([
  ["the first", [STRAY, HERE, HERE, HERE], [10, 11, 12, 13]],
  ["the last", [HERE, HERE, HERE, STRAY], [10, 11, 12, 13]],
  ["the first, of a file that has its newest trip first", [STRAY, HERE, HERE], [13, 12, 11]],
])("a stray fix does not place a station if it is %s", async (_, places, hours) => {
  for (const layout of [emt, plain]) {
    const records = places.map((place, n) => layout(place, hours[n]));
    for (const text of [csv(records), jsonLines(...records)]) expect(placeAfter((await read(text)).rows)).toEqual(HERE);
  }
});

test.each([emt, plain])("a followed file moves a station to the middle of its fixes as they come", async (layout) => {
  const path = fileWith(jsonLines(layout(STRAY, 10)));
  const follower = await following(path);
  const first = await follower.found();
  appendFileSync(path, jsonLines(layout(HERE, 11), layout(HERE, 12)));
  expect(placeAfter([...first, ...(await follower.found())].flatMap(({ rows }) => rows))).toEqual(HERE);
});
