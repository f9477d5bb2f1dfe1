/** Rows whose reading is open, files that lose their header, open quotes, and copies of rows that have no ids. */
import { appendFileSync, copyFileSync, renameSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { PassThrough } from "node:stream";
import { gzipSync } from "node:zlib";
import { afterEach, describe, expect, test, vi } from "vitest";
import { follow } from "../../producers/follow/follow.ts";
import { HeldRows } from "../../producers/follow/held-rows.ts";
import { livePipe } from "../../producers/follow/pipe.ts";
import { Position } from "../../producers/follow/step.ts";
import { valueReader } from "../../producers/follow/topic.ts";
import { layoutsWith } from "../../producers/input/layouts/list.ts";
import { cleanUp, scratchFolder } from "../support/cli.ts";
import { calendar } from "../support/core.ts";
import { csv, following, HEADER, json } from "./following.ts";

afterEach(() => {
  vi.useRealTimers();
  return cleanUp();
});

async function followed(text, options = {}) {
  const folder = scratchFolder();
  const path = join(folder, "trips.csv");
  writeFileSync(path, text);
  const file = await following(options.isFolder ? folder : path, options);
  return { ...file, path, add: (more) => appendFileSync(path, more) };
}
const later = (ms) => vi.setSystemTime(Date.now() + ms);
const tripsOf = (found) => found.flatMap(({ rows }) => rows.filter(({ kind }) => kind === "trip"));
const datesOf = (found) => tripsOf(found).map(({ startMs }) => new Date(startMs).toISOString().slice(5, 10));
const dated = (...dates) => dates.map((date, i) => `${date}/2024 08:00,${i + 1},1,23\n`).join("");
const TIMED = "start,end,duration,origin,destination\n";
const lasting = (...minutes) => minutes.map((n) => `2024-05-01 08:00,2024-05-01 08:0${n},${n},1,23\n`).join("");
const options = { calendar, layouts: layoutsWith(), log: { debug() {}, info() {}, warn() {} } };

describe.each(["running", "killed after each look"])("with the watcher %s", (mode) => {
  const looker = ({ look, kill }) => (mode === "running" ? look : () => kill().then(look));

  test("a trip of no length counts at once, and settles no unit", async () => {
    const file = await followed(TIMED + lasting(0));
    const look = looker(file);
    expect([await look(), file.trouble()]).toEqual([[0], null]);
    file.add(lasting(1, 0));
    expect([await look(), file.trouble()]).toEqual([[0], expect.stringMatching(/line 3: .*--duration-unit/)]);
    expect(file.warnings.at(-1)).toBe(file.trouble());
    file.add(lasting(5));
    expect([await look(), file.trouble()]).toEqual([[60, 300], null]);
    file.add(lasting(1));
    expect(await look()).toEqual([60]);
  });

  test("a date waits for its order, outlasts its file, and the order outlasts a rotation", async () => {
    const file = await followed(HEADER + dated("03/03", "03/04"));
    expect([await looker(file)(), file.trouble()]).toEqual([[1], expect.stringMatching(/line 3: .*--date-order/)]);
    writeFileSync(file.path, HEADER + dated("03/19"));
    if (mode !== "running") await file.kill();
    expect(datesOf(await file.found())).toEqual(["03-04", "03-19"]);
    await file.look();
    renameSync(file.path, `${file.path}.1`);
    writeFileSync(file.path, HEADER + dated("04/01"));
    if (mode !== "running") await file.kill();
    expect(datesOf(await file.found())).toEqual(["04-01"]);
  });

  test("a number waits for its decimal mark", async () => {
    const file = await followed("start;duration;origin;destination\n2024-05-01 08:00;1.250;1;23\n");
    expect([await looker(file)(), file.trouble()]).toEqual([[], expect.stringMatching(/decimal mark/)]);
    file.add("2024-05-01 08:00;7,25;1;23\n");
    expect(await looker(file)()).toEqual([1250, 7]);
  });

  test.each([
    ["no header", HEADER, csv, 0],
    ["a hole and no header", HEADER, csv, 300_001],
    ["a hole in JSON", "", json, 300_001],
  ])("a file that is copied and truncated goes on with %s", async (_, header, rows, holeBytes) => {
    const file = await followed(header + rows(1));
    const look = looker(file);
    await look();
    for (const n of [2, 4]) {
      file.add(rows(n));
      copyFileSync(file.path, `${file.path}.${n}`);
      writeFileSync(file.path, Buffer.concat([Buffer.alloc(holeBytes), Buffer.from(rows(n + 1))]));
      expect([await look(), file.trouble()]).toEqual([[n, n + 1], null]);
    }
    file.add(header + rows(6));
    expect(await look()).toEqual([6]);
  });

  test.each(["", "Trips of May\n"])("a half-written header below %j is not taken for the header", async (title) => {
    const noted = (n) => csv(n).replace("\n", ",fine\n");
    const file = await followed(`${HEADER.trim()},note\n${noted(1)}`);
    const look = looker(file);
    await look();
    writeFileSync(file.path, title + HEADER.trim());
    expect(await look()).toEqual([]);
    // A file that was rotated between two looks has only the earlier header to go by.
    writeFileSync(`${file.path}.1`, noted(2));
    expect(await look()).toEqual([2]);
    file.add(`,note\n${noted(3)}`);
    expect([await look(), file.trouble()]).toEqual([[3], null]);
  });

  test("an open quote waits less than a minute, and then the rows after it count", async () => {
    const file = await followed(`${HEADER}${csv(1)}"${csv(2, 3)}`);
    expect(await looker(file)()).toEqual([1]);
    later(56_000);
    expect(await looker(file)()).toEqual(["rejection 3", 3]);
    file.add(csv(4));
    utimesSync(file.path, new Date(), new Date());
    // After a kill, the file's time is all that is known of the quote's age.
    if (mode !== "running") await looker(file)().then(() => later(56_000));
    expect(await file.look()).toEqual([4]);
  });
});

test("a cell with a line break is not given up while it is being written", async () => {
  const file = await followed(`${HEADER.trim()},note\n2024-05-01 08:00,1,1,23,"two\n`);
  later(30_000);
  expect(await file.look()).toEqual([]);
  file.add('lines"\n');
  expect(await file.look()).toEqual([1]);
});

test("after a truncation, the rest of a row that it cut is rejected, and rows above a later header count", async () => {
  const file = await followed(HEADER + csv(1));
  await file.look();
  writeFileSync(file.path, `,,\n0,1,23\n${csv(2)}`);
  expect(await file.look()).toEqual(["rejection 2", 2]);
  writeFileSync(file.path, csv(3) + HEADER + csv(4));
  expect(await file.look()).toEqual([3, 4]);
});

test("a header with unknown names is not read under the earlier one", async () => {
  const file = await followed(HEADER + csv(1));
  await file.look();
  writeFileSync(file.path, `inicio,hasta,desde,segundos\n${csv(2)}`);
  expect([await file.look(), file.trouble()]).toEqual([[], expect.stringMatching(/--columns/)]);
});

test("beyond the limit of held rows nothing more is read, so nothing is lost", async () => {
  const file = await followed(HEADER + dated("03/04"));
  await file.look();
  const [name, text] = [...file.committed].find(([name]) => name.startsWith("held/"));
  const page = JSON.parse(text);
  const position = new Position([[name, { ...page, rows: Array(500_001).fill(page.rows[0]) }]]);
  const read = valueReader("trips", new HeldRows(position, options));
  expect(() => read(0, [{ value: Buffer.from(json(1)), offset: 0 }])).toThrow(/--date-order.*At most 500,000/);
  expect(position.hasChanges).toBe(false);
});

test("EMT's rows, and those of a publisher whose order is known, never wait", async () => {
  const emt = "unlock_date;lock_date;trip_minutes;station_unlock;station_lock\n2023-02-01T08:00:00;;1;1;23\n";
  expect(await (await followed(emt)).look()).toEqual([60]);
  const london = "Rental Id,Start Date,End Date,StartStation Id,StartStation Name,EndStation Id\n";
  const file = await followed(`${london}1,03/04/2016 08:00,03/04/2016 08:10,1,Soho,23\n`);
  expect(datesOf(await file.found())).toEqual(["04-03"]);
});

test("an option settles the rows that wait, which were saved with no id, rider or unknown cell", async () => {
  const row = "03/04/2024 08:00,1,1,23,12345678Z,maria,maria@example.org\n";
  const file = await followed(`${HEADER.trim()},id,user,mail\n${row}`);
  await file.look();
  expect([...file.committed.values()].join()).not.toMatch(/12345678Z|maria/);

  const [again, direct] = [await followed("", { dateOrder: "dmy" }), await followed("", { dateOrder: "dmy" })];
  for (const [name, value] of file.committed) again.committed.set(name, value);
  await again.kill();
  direct.add(`${HEADER.trim()},id,user,mail\n${row}`);
  const [[held], [read]] = [tripsOf(await again.found()), tripsOf(await direct.found())];
  expect({ ...held, id: read.id }).toEqual({ ...read, startMs: Date.UTC(2024, 3, 3, 6) });
});

test("each file of a folder has its own unit, and one that has ended is settled as run settles it", async () => {
  const { path, look } = await followed(TIMED + lasting(5), { isFolder: true });
  writeFileSync(`${path}-open.csv`, TIMED + lasting(1));
  writeFileSync(`${path}-packed.gz`, gzipSync(`${TIMED}2024-05-01 09:00,,2,1,23\n`));
  expect(await look()).toEqual([300, 2]);
  later(25 * 3_600_000);
  expect(await look()).toEqual([1]);
});

test("a station ends with its commonest name and its middle place, as in run", async () => {
  const file = await followed(`${HEADER.trim()},origin_name,origin_latitude,origin_longitude\n`);
  const rows = [];
  for (const more of ["Sol typo,40.00001,-3", "Sol,40.00003,-3", "Sol,40.00002,-3"]) {
    file.add(csv(1).replace("\n", `,${more}\n`));
    rows.push(...(await file.found()).flatMap(({ rows }) => rows.filter(({ kind }) => kind === "station")));
  }
  expect(rows.sort((a, b) => b.timeMs - a.timeMs)[0].station).toMatchObject({
    name: "Sol",
    place: { latitude: 40.00002 },
  });
});

test("a topic's trips wait for their unit, also across a restart", () => {
  const position = new Position();
  const value = (n) => ({
    start: "2024-05-01 08:00",
    end: `2024-05-01 08:0${n}`,
    duration: n,
    origin: 1,
    destination: 2,
  });
  const send = (partition, n) => {
    const read = valueReader("trips", new HeldRows(position, options));
    return tripsOf(read(partition, [{ value: Buffer.from(JSON.stringify(value(n))), offset: 0 }])).map(
      ({ durationS }) => durationS,
    );
  };
  expect([send(0, 0), send(0, 1), send(1, 5), send(0, 1)]).toEqual([[0], [], [60, 300], [60]]);
});

describe("a pipe", () => {
  const piped = (position, text) => {
    const stream = new PassThrough();
    stream.write(text);
    const steps = livePipe("the pipe", () => stream, options).steps(position, new AbortController().signal);
    const untilQuiet = async () => {
      const found = [];
      for (let step = await steps.next(); step.value; step = await steps.next()) found.push(...step.value);
      return found;
    };
    return { stream, steps, untilQuiet };
  };

  test("keeps its held rows and its header across a kill", async () => {
    const position = new Position();
    expect(datesOf(await piped(position, HEADER + dated("03/03", "03/04")).untilQuiet())).toEqual(["03-03"]);
    const restarted = new Position(JSON.parse(JSON.stringify([...position.takeChanges()])));
    expect(datesOf(await piped(restarted, dated("03/19")).untilQuiet())).toEqual(["03-04", "03-19"]);
  });

  test("gives up on an open quote while it is silent", async () => {
    const { untilQuiet } = piped(new Position(), `${HEADER}"${csv(1, 2)}`);
    expect(await untilQuiet()).toEqual([]);
    later(56_000);
    expect((await untilQuiet()).map(({ rows }) => rows[0].kind)).toEqual(["rejection", "trip"]);
  });

  test("that ends gets the default unit, and is refused if no date has shown the order", async () => {
    const units = piped(new Position(), TIMED + lasting(1));
    units.stream.end();
    expect(tripsOf(await units.untilQuiet())).toMatchObject([{ durationS: 1 }]);
    const dates = piped(new Position(), HEADER + dated("03/04"));
    dates.stream.end();
    await dates.untilQuiet();
    await expect(dates.steps.next()).rejects.toThrow(/the pipe, line 2: .*--date-order dmy or mdy/);
  });
});

describe("rows with no id", () => {
  /** Each file has the trips that start at these minutes. Gives how many count. */
  async function counted(...files) {
    const row = (minute) => `2024-05-01 08:${String(minute).padStart(2, "0")},60,1,23\n`;
    const file = await followed("");
    async function* steps() {
      for (const minutes of files) {
        writeFileSync(file.path, HEADER + minutes.map(row).join(""));
        yield await file.found();
      }
    }
    let trips = 0;
    await follow(
      { steps },
      new Position(),
    )(({ facts }) => {
      for (let at = 0; at < facts.length; at++) trips += Number(facts.at(at).kind === "departure");
    }).forEach(() => {});
    return trips;
  }
  const many = Array.from({ length: 20 }, (_, i) => i + 10);

  test.each([
    ["friends in one file", [[1, 1, 2, 2]], 4],
    ["a row inserted", [many, many.toSpliced(7, 0, 50)], 21],
    ["a row inserted after the first", [many, many.toSpliced(1, 0, 50)], 21],
    [
      "a row inserted at the top",
      [
        [2, 3],
        [1, 2, 3],
      ],
      3,
    ],
    ["a copy in another order", [many, many.toReversed()], 20],
    [
      "a row that one file has twice, and the other three times",
      [
        [1, 1, 2],
        [2, 1, 1, 1],
      ],
      4,
    ],
    ["a window that slides", [many.slice(0, 12), many.slice(6)], 20],
    ["a larger file around a smaller", [many.slice(14, 19), many], 20],
    [
      "friends on both sides of a rotation",
      [
        [1, 2, 3],
        [3, 4, 5],
      ],
      6,
    ],
    [
      "parts that divide a period, with two pairs of friends",
      [
        [1, 3, 5, 7, 9, 11],
        [2, 4, 5, 6, 8, 9, 10],
      ],
      13,
    ],
  ])("count as in run: %s", async (_, files, trips) => {
    expect(await counted(...files)).toBe(trips);
  });
});
