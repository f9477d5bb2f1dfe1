// Replays a file. Prints when each station first needs bikes, and the station and day with the most departures.
//   node examples/van-calls.js FILE [BROKERS]
import { replay } from "bicistream";
import { distinct, filter, max } from "rxjs";

const [file, brokers] = process.argv.slice(2);
const { results, alerts, done } = replay([file], {
  levels: { alertAt: 10 },
  kafka: brokers ? { brokers: brokers.split(","), name: `example-${Date.now()}` } : undefined,
});

alerts
  .pipe(
    filter(({ kind }) => kind === "deficit"),
    distinct(({ station }) => station),
  )
  .subscribe(({ station, opened }) => console.log(`Station ${station} needs bikes from ${opened}`));

results
  .pipe(
    filter(({ size }) => size === "day"),
    max((a, b) => a.departures - b.departures),
  )
  .subscribe(({ station, start, departures }) =>
    console.log(`Busiest: station ${station} on ${start}, ${departures} departures`),
  );

console.log(await done);
