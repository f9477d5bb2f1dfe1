/** Made-up rows in EMT's shapes, and what they mean. */

export const oid = (n) => `5e${n.toString(16).padStart(22, "0")}`;
export const USER = "c0de".repeat(16);

export const hourly = (n, changes = {}) => ({
  _id: { $oid: oid(n) },
  user_day_code: USER,
  idplug_base: 4,
  user_type: 1,
  idunplug_base: 9,
  travel_time: 600 + n,
  idunplug_station: 10 + n,
  ageRange: 4,
  idplug_station: 20 + n,
  unplug_hourTime: "2020-04-22T06:00:00Z",
  zip_code: "28005",
  ...changes,
});

export const hourlyTrip = (n, changes = {}) => ({
  kind: "trip",
  id: oid(n),
  startMs: Date.UTC(2020, 3, 22, 6),
  durationS: 600 + n,
  origin: 10 + n,
  destination: 20 + n,
  user: USER,
  userType: 1,
  ageRange: 4,
  ...changes,
});

export const jsonLines = (...records) => records.map((record) => `${JSON.stringify(record)}\n`).join("");

export const timed = (changes = {}) => ({
  fecha: "2023-02-14",
  idBike: "1234",
  trip_minutes: "5.52",
  geolocation_unlock: "{'type': 'Point', 'coordinates': [-3.69, 40.41]}",
  unlock_date: "2023-02-14T08:30:10",
  geolocation_lock: "{'type': 'Point', 'coordinates': [-3.7, 40.42]}",
  station_unlock: "31",
  unlock_station_name: "27 - Peñuelas",
  station_lock: "43",
  lock_station_name: "Plaza Mayor",
  ...changes,
});

export const TIMED_START_MS = Date.UTC(2023, 1, 14, 7, 30, 10);
export const TIMED_TRIP = {
  kind: "trip",
  id: `1234@${TIMED_START_MS}`,
  startMs: TIMED_START_MS,
  durationS: 331,
  origin: 31,
  destination: 43,
  user: null,
  userType: 0,
  ageRange: 0,
};

export function csv(records, delimiter = ";") {
  const cell = (text) => (text.includes(delimiter) || /["\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);
  const rows = [Object.keys(records[0]), ...records.map(Object.values)];
  return rows.map((row) => `${row.map(String).map(cell).join(delimiter)}\n`).join("");
}

export const stock = (id, changes = {}) => ({
  activate: 1,
  name: `Calle ${id}`,
  total_bases: 24,
  free_bases: 20,
  number: `${id}a`,
  longitude: "-3.7",
  no_available: 0,
  latitude: "40.4",
  dock_bikes: 3,
  id,
  ...changes,
});

export const snapshot = (stations, _id = "2019-07-02T11:30:27.918083") => ({ _id, stations });

export const ENCODINGS = {
  "UTF-8 with a BOM": (text) => Buffer.from(`\ufeff${text}`),
  "UTF-16LE": (text) => Buffer.from(`\ufeff${text}`, "utf16le"),
  "UTF-16BE": (text) => Buffer.from(`\ufeff${text}`, "utf16le").swap16(),
  "UTF-16 with no BOM": (text) => Buffer.from(text, "utf16le"),
  "Windows-1252": (text) => Buffer.from(text, "latin1"),
  CRLF: (text) => text.replaceAll("\n", "\r\n"),
  CR: (text) => text.replaceAll("\n", "\r"),
  "no final line end": (text) => text.trimEnd(),
};
