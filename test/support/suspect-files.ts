/** Small simulated inputs that deserve warnings. */
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { scratchFolder } from "./cli.ts";
import { trip, writeTrips } from "./trips.ts";

const HEADER = "idBike;unlock_date;trip_minutes;station_unlock;station_lock;unlock_station_name";

/** In the layout of EMT's CSV files. Each trip is `[local start, origin, destination, the origin's name]`. */
function writeTimedTrips(folder: string, name: string, trips) {
  const rows = trips.map(([start, origin, destination, title = ""], bike) =>
    [bike + 1, start, 10, origin, destination, title].join(";"),
  );
  writeFileSync(join(folder, name), `${[HEADER, ...rows].join("\n")}\n`);
  return join(folder, name);
}

/** A folder of downloads with one fault of each kind, given `district`. */
export function suspectFiles() {
  const folder = scratchFolder();
  const json = writeTrips(
    folder,
    [trip("2021-06-10T06:00Z", 5, 6), "{ not a trip", trip("2021-06-10T07:00Z", 6, 7), trip("2021-06-14T07:00Z", 5, 6)],
    "june.json",
  );
  const csv = writeTimedTrips(folder, "june.csv", [
    ["2021-06-10T18:12:30", 5, 6],
    ["2021-06-10T19:40:00", 6, 7],
  ]);
  writeFileSync(join(folder, "july.csv"), "month,weather\nJuly,hot\n");
  const catalogue = join(scratchFolder(), "stations.csv");
  writeFileSync(catalogue, "id,name,district\n5,Alfa,Centro\n");
  return { folder, json, csv, catalogue, district: ["--stations", catalogue, "--district", "Centro"] };
}

export const ALL_CODES = ["SKIPPED_FILE", "MISSING_DAYS", "NO_DISTRICT", "REJECTED_ROWS"];

/** Two files that name station 5 differently. The earlier one's name is the later by the alphabet. */
export function renamedStation() {
  const folder = scratchFolder();
  return {
    earlier: writeTimedTrips(folder, "earlier.csv", [["2022-03-10T08:00:10", 5, 6, "4 - Zeta"]]),
    later: writeTimedTrips(folder, "later.csv", [["2022-03-10T08:00:20", 5, 7, "4 - Alfa"]]),
  };
}
