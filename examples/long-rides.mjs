// Two tables of your own, as docs/tables.md describes them. To use them:
//   bicistream run 202004_movements.zip --analysis long-rides.mjs
/** @type {import("bicistream").Analysis} */
export default ({ table, dayType, hour, ageRange, ageRangeName, count, share, medianDuration }) => [
  table({
    name: "long-rides",
    where: (trip) => trip.durationS > 3600,
    by: { day_type: dayType, hour },
    measures: { trips: count, median_duration_s: medianDuration },
  }),
  table({
    name: "lengths-by-age",
    by: {
      age: { ...ageRange, label: ageRangeName },
      length: {
        of: (trip) => (trip.durationS < 600 ? 0 : trip.durationS < 1800 ? 1 : 2),
        label: (value) => ["short", "medium", "long"][value],
      },
    },
    measures: { trips: count, share, hours: { of: (row) => row.durationS / 3600, fractional: true } },
  }),
];
