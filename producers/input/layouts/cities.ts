/** The layouts in which other cities publish their trips. */
import type { KnownSystem, Layout } from "./layout.ts";

const system = (name: string, latitude: number, longitude: number, credit?: string): KnownSystem => ({
  name,
  centre: { latitude, longitude },
  credit,
});

const NEW_YORK = system("Citi Bike", 40.73, -73.99);
const CHICAGO = system("Divvy", 41.88, -87.64);
const WASHINGTON = system("Capital Bikeshare", 38.9, -77.03);
const BOSTON = system("Bluebikes", 42.36, -71.08);
const BAY_AREA = system("Bay Wheels", 37.6, -122.2);
const LONDON = system("Santander Cycles", 51.51, -0.12, "Powered by TfL Open Data");
const OSLO = system("Oslo Bysykkel", 59.92, 10.75);
const BERGEN = system("Bergen Bysykkel", 60.39, 5.32);
const TRONDHEIM = system("Trondheim Bysykkel", 63.43, 10.4);
const HELSINKI = system("Helsinki city bikes", 60.18, 24.93, "Data from HSL and City Bike Finland");
const LOS_ANGELES = system("Metro Bike Share", 34.05, -118.25);
const PHILADELPHIA = system("Indego", 39.95, -75.16);
const TORONTO = system("Bike Share Toronto", 43.65, -79.38);
const MONTREAL = system("BIXI Montréal", 45.52, -73.58);

/** The names of both stations' columns: id, name, latitude and longitude. `*` stands for the word of either end. */
function stations(start: string, end: string, ...names: string[][]): Layout["columns"] {
  const roles = ["", "_name", "_latitude", "_longitude"];
  const at = (side: string, word: string, i: number) => [
    side + roles[i],
    names[i]!.map((name) => name.replace("*", word)),
  ];
  return Object.fromEntries(names.flatMap((_, i) => [at("origin", start, i), at("destination", end, i)]));
}

const SPELT_OUT = [["*_station_id"], ["*_station_name"], ["*_station_latitude"], ["*_station_longitude"]];

const CITIES: readonly Omit<Layout, "holds" | "ids">[] = [
  /** Los Angeles and Philadelphia. `duration` is seconds in some files and minutes in others. */
  {
    signs: ["passholder_type", "trip_route_category"],
    systems: [LOS_ANGELES, PHILADELPHIA],
    dates: "month first",
    columns: {
      start: ["start_time"],
      end: ["end_time"],
      duration: ["duration"],
      id: ["trip_id"],
      user_type: ["passholder_type"],
      ...stations("start", "end", ["*_station_id", "*_station"], ["*_station_name"], ["*_lat"], ["*_lon"]),
    },
  },
  /** Chicago until 2019. */
  {
    signs: ["from_station_id+tripduration+bikeid"],
    systems: [CHICAGO],
    dates: "month first",
    columns: {
      start: ["starttime"],
      end: ["stoptime", "end_time"],
      duration: ["tripduration"],
      id: ["trip_id"],
      user_type: ["usertype"],
      birth_year: ["birthyear", "birthday"],
      ...stations("from", "to", ["*_station_id"], ["*_station_name"]),
    },
  },
  /** Helsinki and Espoo. The newest trip comes first. */
  {
    signs: ["Departure station id+Return station id"],
    systems: [HELSINKI],
    columns: {
      start: ["Departure"],
      end: ["Return"],
      duration: ["Duration (sec.)"],
      ...stations("Departure", "Return", ["* station id"], ["* station name"]),
    },
  },
  /** London. Some of its files identify a station by its id, and others by the number of its terminal. */
  {
    signs: ["Rental Id+StartStation Name", "Total duration (ms)+Bike model"],
    systems: [LONDON],
    dates: "day first",
    columns: {
      start: ["Start Date"],
      end: ["End Date"],
      duration: ["Duration", "Total duration (ms)", "Duration_Seconds"],
      id: ["Rental Id", "Number"],
      ...stations(
        "Start",
        "End",
        ["*Station Id", "* station number", "*Station Logical Terminal"],
        ["*Station Name", "* station"],
      ),
    },
  },
  /** The systems that Lyft runs, since 2020 or 2021. */
  {
    signs: ["started_at+member_casual", "started_at+rideable_type"],
    systems: [NEW_YORK, CHICAGO, WASHINGTON, BOSTON, BAY_AREA],
    dates: "month first",
    columns: {
      start: ["started_at"],
      end: ["ended_at"],
      id: ["ride_id"],
      user_type: ["member_casual"],
      ...stations("start", "end", ["*_station_id"], ["*_station_name"], ["*_lat"], ["*_lng"]),
    },
  },
  /** New York, Boston and the Bay Area before Lyft's present layout. */
  {
    signs: ["tripduration+start_station_latitude", "duration_sec+start_station_latitude"],
    systems: [NEW_YORK, BOSTON, BAY_AREA],
    dates: "month first",
    columns: {
      start: ["starttime"],
      end: ["stoptime", "end_time"],
      duration: ["tripduration", "duration_sec"],
      user_type: ["usertype"],
      birth_year: ["birth year", "member_birth_year"],
      ...stations("start", "end", ...SPELT_OUT),
    },
  },
  /** Montréal since 2022. It gives no station ids, so the names are used as ids. Times are milliseconds since 1970. */
  {
    signs: ["STARTTIMEMS+STARTSTATIONNAME"],
    systems: [MONTREAL],
    columns: {
      start: ["STARTTIMEMS"],
      end: ["ENDTIMEMS"],
      ...stations("START", "END", ["*STATIONNAME"], ["*STATIONNAME"], ["*STATIONLATITUDE"], ["*STATIONLONGITUDE"]),
    },
  },
  /** Oslo, Bergen and Trondheim. Times are written with the offset of UTC. */
  {
    signs: ["started_at+start_station_latitude"],
    systems: [OSLO, BERGEN, TRONDHEIM],
    columns: {
      start: ["started_at"],
      end: ["ended_at"],
      duration: ["duration"],
      ...stations("start", "end", ...SPELT_OUT),
    },
  },
  /** Toronto. Some of its files put the day first and some the month, so only their dates can tell. */
  {
    signs: ["Trip Id+Trip Duration+Start Station Name+User Type", "trip_start_time+trip_duration_seconds"],
    systems: [TORONTO],
    columns: {
      start: ["Start Time", "trip_start_time"],
      end: ["End Time", "trip_stop_time"],
      duration: ["Trip Duration", "trip_duration_seconds"],
      id: ["Trip Id"],
      user_type: ["User Type"],
      origin: ["Start Station Id", "from_station_id"],
      destination: ["End Station Id", "to_station_id"],
      origin_name: ["Start Station Name", "from_station_name"],
      destination_name: ["End Station Name", "to_station_name"],
    },
  },
  /** Washington until 2020. `Duration` is seconds in some files and milliseconds in others. */
  {
    signs: ["Start station number+Member type"],
    systems: [WASHINGTON],
    dates: "month first",
    columns: {
      start: ["Start date"],
      end: ["End date"],
      duration: ["Duration", "Duration (ms)"],
      user_type: ["Member type"],
      ...stations("Start", "End", ["* station number"], ["* station"]),
    },
  },
];

export const CITY_LAYOUTS = CITIES.map((city): Layout => ({ ...city, holds: "trips", ids: "unknown" }));
