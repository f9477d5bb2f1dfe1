/** Results worked out the slow and obvious way, with none of the product's code. */

function localIn(timeZone) {
  const format = new Intl.DateTimeFormat("sv-SE", {
    timeZone,
    year: "numeric",
    month: "2-digit",
    day: "2-digit",
    hour: "2-digit",
    minute: "2-digit",
    timeZoneName: "longOffset",
  });
  return (ms) => format.format(ms).replace(" ", "T").replace(" GMT", "").replace("−", "-");
}
const local = localIn("Europe/Madrid");
const dateOf = (trip) => local(trip.startMs).slice(0, 10);
const isWeekend = (trip) => [0, 6].includes(new Date(dateOf(trip)).getUTCDay());
const bandOf = (trip) =>
  [6, 9, 13, 15, 18, 21].filter((start) => Number(local(trip.startMs).slice(11, 13)) >= start).length;

/** Groups in order of their keys, which are lists. */
function grouped(items, keyOf) {
  const groups = new Map();
  for (const item of items)
    groups.set(JSON.stringify(keyOf(item)), [...(groups.get(JSON.stringify(keyOf(item))) ?? []), item]);
  const compare = (a, b) => a.map((part, i) => (part < b[i] ? -1 : Number(part > b[i]))).find(Boolean) ?? 0;
  return [...groups].map(([key, group]) => [JSON.parse(key), group]).sort(([a], [b]) => compare(a, b));
}

const csv = (header, rows) => `${[header, ...rows.map((row) => row.join())].join("\n")}\n`;
const usersOf = (trips) => new Set(trips.map(({ user }) => user).filter(Boolean)).size || (trips.length > 0 ? "" : 0);
const ridesOf = (trips) => trips.map(({ durationS }) => durationS).filter((s) => s >= 0 && s <= 86_400);
const meanOf = (trips, rides = ridesOf(trips)) =>
  rides.length > 0 ? (rides.reduce((sum, seconds) => sum + seconds) / rides.length).toFixed(2) : "";
const medianOf = (trips, rides = ridesOf(trips)) => rides.sort((a, b) => a - b)[(rides.length - 1) >> 1] ?? "";
const leaving = (ends) => ends.filter(({ departs }) => departs);
const balance = (ends) => [
  leaving(ends).length,
  ends.length - leaving(ends).length,
  2 * leaving(ends).length - ends.length,
];

function alertsOf(ends, level) {
  const alerts = [];
  for (const [[, station], day] of grouped(ends, (end) => [end.hour.slice(0, 10), end.station])) {
    let open = null;
    for (const [[hourMs], [{ hour }]] of grouped(day, (end) => [end.hourMs])) {
      const running = balance(day.filter((end) => end.hourMs <= hourMs))[2];
      if (open && running * open.sign <= level / 2) [open.cleared, open] = [hour, null];
      if (!open && Math.abs(running) >= level) {
        open = { hourMs, hour, station, sign: Math.sign(running), cleared: "", peak: 0 };
        alerts.push(open);
      }
      if (open) open.peak = Math.max(open.peak, Math.abs(running));
    }
  }
  return grouped(alerts, (alert) => [alert.hourMs, alert.station]).map(([, [alert]]) => {
    return [alert.hour, alert.station, alert.sign > 0 ? "deficit" : "surplus", alert.cleared, alert.peak];
  });
}

const distinct = (rows) => [...new Map(rows.map((row) => [row.id, row])).values()];
const endsOf = (trips) =>
  trips
    .flatMap((trip) => [
      { ...trip, departs: true, station: trip.origin, ms: trip.startMs },
      { ...trip, departs: false, station: trip.destination, ms: trip.startMs + 1000 * Math.max(0, trip.durationS) },
    ])
    .filter(({ station }) => station !== null);

/** The files of windows with names such as `60m-5m`. */
export function naiveWindows(rows, names, timeZone = "Europe/Madrid") {
  const inZone = localIn(timeZone);
  const files = {};
  for (const name of names) {
    const [sizeMs, stepMs = sizeMs] = name.split("-").map((part) => Number.parseInt(part, 10) * 60_000);
    const members = endsOf(distinct(rows)).flatMap((end) =>
      Array.from({ length: sizeMs / stepMs }, (_, i) => ({
        ...end,
        windowMs: end.ms - (end.ms % stepMs) - i * stepMs,
      })),
    );
    for (const [[windowMs, station], ends] of grouped(members, (end) => [end.windowMs, end.station])) {
      const start = inZone(windowMs);
      const file = `windows/${name}/${start.slice(0, 10)}.csv`;
      files[file] ??= "start,station,departures,arrivals,deficit,unique_users\n";
      files[file] += `${[start, station, ...balance(ends), usersOf(leaving(ends))]}\n`;
    }
  }
  return files;
}

export function naiveFiles(rows, alertAt = 20) {
  const trips = distinct(rows);
  const ends = endsOf(trips).map((end) => ({
    ...end,
    hourMs: end.ms - (end.ms % 3_600_000),
    hour: local(end.ms - (end.ms % 3_600_000)),
  }));

  const files = { "alerts.csv": csv("opened,station,kind,cleared,peak", alertsOf(ends, alertAt)) };
  for (const [[date], day] of grouped(ends, (end) => [end.hour.slice(0, 10)])) {
    files[`station-hours/${date}.csv`] = csv(
      "hour,station,departures,arrivals,deficit",
      grouped(day, (end) => [end.hourMs, end.station]).map(([[, station], group]) => [
        group[0].hour,
        station,
        ...balance(group),
      ]),
    );
    files[`station-days/${date}.csv`] = csv(
      "date,station,departures,arrivals,deficit,unique_users",
      grouped(day, (end) => [end.station]).map(([[station], group]) => [
        date,
        station,
        ...balance(group),
        usersOf(leaving(group)),
      ]),
    );
  }
  files["tables/days.csv"] = csv(
    "date,trips,unique_users,mean_duration_s",
    grouped(trips, (trip) => [dateOf(trip)]).map(([key, group]) => [
      ...key,
      group.length,
      usersOf(group),
      meanOf(group),
    ]),
  );
  files["tables/ages.csv"] = csv(
    "age_range,trips,share,mean_duration_s,median_duration_s",
    grouped(trips, (trip) => [trip.userType === 3 ? 0 : trip.ageRange]).map(([key, group]) => {
      return [...key, group.length, ((100 * group.length) / trips.length).toFixed(2), meanOf(group), medianOf(group)];
    }),
  );
  files["tables/deficit-by-band.csv"] = csv(
    "day_type,station,band,departures,arrivals,deficit",
    grouped(
      ends.filter(({ origin, destination }) => origin !== destination),
      (end) => [isWeekend(end) ? "weekend" : "weekday", end.station, bandOf(end)],
    ).map(([key, group]) => [...key, ...balance(group)]),
  );
  return files;
}
