import { parquetWriteBuffer } from "hyparquet-writer";
import { expect, test } from "vitest";
import { withoutDuplicates } from "../../producers/replay/duplicates.ts";
import { Intake } from "../../producers/replay/intake.ts";
import { asRead, inOrder } from "../../producers/replay/timeline.ts";
import { play, sourceOf } from "../support/core.ts";
import { HOUR, times, trip } from "../support/trips.ts";
import { calendar, fileWith, readWith } from "./support.ts";

const START = "2024-05-06 08:00:00";
const lines = (...rows) => rows.map((row) => `${typeof row === "string" ? row : JSON.stringify(row)}\n`).join("");
const read = (...contents) => readWith({ system: "BiciMAD" }, ...contents.map((content) => fileWith(content)));

async function factsOf(...contents) {
  const facts = [];
  const sources = await withoutDuplicates((await read(...contents)).sources, calendar);
  for await (const step of asRead(sources, new Intake())) facts.push(...step.facts);
  return facts;
}

const column = (name, value) => ({ name, data: [value], type: "STRING" });
const PLAIN = { id: "a", start: START, origin: "31" };

test.each([
  ["CSV", lines("start,end,origin,destination,id", `${START},,31,,a`)],
  ["CSV with durations", lines("start,duration,origin,destination,id", `${START},NaN,31,NULL,a`)],
  ["JSON with nulls", lines({ ...PLAIN, end: null, destination: null })],
  ["JSON without the fields", lines({ ...PLAIN, gender: "f" })],
  ["Lyft's fields", lines({ ride_id: "a", started_at: START, start_station_id: 31, member_casual: "member" })],
  ["EMT's hourly fields", lines({ _id: "a", unplug_hourTime: START, idunplug_station: 31 })],
  ["EMT's CSV", lines("idBike;trip_minutes;unlock_date;lock_date;station_unlock;station_lock", `7;;${START};;31;`)],
  [
    "Parquet",
    Buffer.from(
      parquetWriteBuffer({
        columnData: Object.entries({ ...PLAIN, end: null, destination: null }).map((cell) => column(...cell)),
      }),
    ),
  ],
])("a file of only an open trip is read from %s", async (_, content) => {
  const startMs = Date.parse("2024-05-06T06:00Z");
  expect(await factsOf(content)).toMatchObject([{ kind: "opening", trip: { startMs, origin: 31 } }]);
});

test("a row that has an end, a duration or a destination, or lacks an origin or an id, is not open", async () => {
  const rows = [`,,,7,a`, `soon,,31,,b`, `,,,,c`, `,,31,,`, `,,31,7,d`, `,60,31,,e`].map((rest) => `${START},${rest}`);
  const { rejections, trips } = await read(lines("start,end,duration,origin,destination,id", ...rows));
  expect(trips).toMatchObject([{ id: "e", destination: null }]);
  expect(rejections.map(({ line, reason }) => (/no id/.test(reason) ? "no id" : line))).toEqual([2, 3, 4, "no id", 6]);
});

test("trips whose ends are in unknown fields are not taken for open ones", async () => {
  await expect(read(lines({ ...PLAIN, finished: START, to: 7 }))).rejects.toThrow(/no end or destination.*--columns/);
});

test("a row that contradicts an open trip is rejected with its line, also on the fast paths", async () => {
  const id = "5cf83b752f3843a016be4e2f";
  const emt = {
    _id: { $oid: id },
    user_day_code: "ab".repeat(32),
    idplug_base: 1,
    user_type: 1,
    idunplug_base: 1,
    travel_time: 60,
    idunplug_station: 5,
    ageRange: 0,
    idplug_station: 7,
    unplug_hourTime: "2024-05-06T06:00:00Z",
    zip_code: "",
  };
  const open = lines({ ...PLAIN, id });
  for (const later of [lines("", emt), lines("start,duration,origin,destination,id", `${START},60,5,7,${id}`)])
    expect(await factsOf(open, later)).toMatchObject([{ kind: "rejection", line: 2 }, { kind: "opening" }]);
});

test("an open trip has ended if its completing row is the copy of another file's row", async () => {
  const rows = times(6, (i) => `${START},${60 + i},31,7`);
  const header = "start,duration,origin,destination";
  const facts = await factsOf(
    lines(header, ...rows),
    lines(`${header},id`, `${START},,31,,0`, ...rows.map((row, i) => `${row},${i}`)),
  );
  expect(facts.filter(({ kind }) => kind === "departure" || kind === "opening")).toHaveLength(6);
});

test("each trip plays at its start, however late it ends, and the chunks of the file change no order", async () => {
  const ended = times(60, (i) => trip(i * HOUR, 1, 2));
  const open = ({ id, startMs, origin }) => ({ kind: "open", id, startMs, origin, user: null });
  const rows = [...ended.slice(0, 20), open(ended[3]), open(ended[20]), open(ended[21]), ...ended.slice(22), ended[20]];
  const played = (chunk) => play(inOrder([sourceOf(rows, { chunk })], new Intake(), 10), { speed: 36_000 });
  const [batches, inOneChunk] = [await played(3), await played(100)];
  const factsIn = (some) => some.flatMap(({ facts }) => [...facts]);
  expect(factsIn(batches).flatMap(({ kind, trip }) => (kind === "arrival" ? [] : [[kind, trip.startMs]]))).toEqual(
    times(60, (i) => [i === 21 ? "opening" : "departure", i * HOUR]),
  );
  expect(factsIn(inOneChunk)).toEqual(factsIn(batches));
  const ticks = batches.map(({ tick }) => tick.streamMs);
  expect(ticks).toEqual(ticks.toSorted((a, b) => a - b));
});
