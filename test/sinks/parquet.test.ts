/** Tests what is written, and when. .ci/check-parquet checks the types and the rows with DuckDB and pandas. */
import { existsSync, mkdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parquetMetadata, parquetReadObjects } from "hyparquet";
import { afterEach, expect, onTestFinished, test, vi } from "vitest";
import { parseDate } from "../../domain/calendar.ts";
import { Vitals } from "../../domain/vitals.ts";
import { FileSink } from "../../sinks/files/file-sink.ts";
import { ResultFolder } from "../../sinks/folder/result-folder.ts";
import { parquetFiles } from "../../sinks/parquet/parquet-files.ts";
import { cleanUp, scratchFolder } from "../support/cli.ts";
import { core, lastTick, newTotals, settingsWith } from "../support/core.ts";
import { Disk } from "../support/stores.ts";
import { reading, trip } from "../support/trips.ts";

afterEach(cleanUp);
afterEach(() => vi.useRealTimers());

const MONTHS = ["2019-07", "2019-08"];
const at = (date: string, station = "1") => reading(`2019-${date}T00:30+02:00`, station, 3, 5);
const fold = (totals, readings) =>
  totals.fold({ partition: 0, offset: totals.lastOffset(0) + 1, panes: [{ kind: "stock", readings }, lastTick()] });
const fileOf = (bytes: Uint8Array) => new Uint8Array(bytes).buffer;

/** Each run is a restart on one store and one folder, and gives the months whose files it wrote. */
function restarts() {
  const [out, disk] = [scratchFolder(), new Disk()];
  onTestFinished(() => disk.remove());
  const path = (month) => join(out, `parquet/stock-hours/${month}.parquet`);
  const inodes = () => MONTHS.map((month) => statSync(path(month), { throwIfNoEntry: false })?.ino);
  vi.useFakeTimers({ toFake: ["Date"] });
  const run = async (readings, { parquet = true, forgetBefore = "" } = {}) => {
    const [totals, folder, before] = [newTotals({ store: disk.open() }), await ResultFolder.open(out), inodes()];
    if (readings.length > 0) fold(totals, readings);
    if (forgetBefore) totals.dropBefore(parseDate(forgetBefore));
    const sink = new FileSink(folder, { log: { info() {} }, vitals: new Vitals() }, { parquet });
    await sink.writeAll(totals).finally(() => folder.close());
    vi.advanceTimersByTime(60_000);
    totals.checkpoint();
    return MONTHS.filter((_, i) => inodes()[i] !== before[i]);
  };
  const rows = (month) => parquetReadObjects({ file: fileOf(readFileSync(path(month))) });
  return { run, rows, path, out };
}

test("a month is written again only if it changed, lost days, or its ids became text", async () => {
  const { run, rows } = restarts();
  expect(await run([at("07-30"), at("07-31"), at("08-01")])).toEqual(MONTHS);
  expect(await rows("2019-08")).toEqual([
    { hour: new Date("2019-07-31T22:00Z"), station: 1, bikes: 3, free_docks: 5, state: "ok", running_deficit: 0 },
  ]);
  expect(await run([])).toEqual([]);
  expect(await run([at("08-02")])).toEqual(["2019-08"]);
  expect(await run([], { forgetBefore: "2019-07-31" })).toContain("2019-07");
  expect(await rows("2019-07")).toHaveLength(1);
  expect(await run([at("08-03", "=Ópera")])).toEqual(MONTHS);
  expect(await rows("2019-07")).toMatchObject([{ station: "1" }]);
  expect((await rows("2019-08")).at(-1)).toMatchObject({ station: "=Ópera" });
});

test("a run without the option removes the files, and somebody else's is never replaced", async () => {
  const { run, path, out } = restarts();
  await run([at("07-31")]);
  await run([], { parquet: false });
  expect(existsSync(join(out, "parquet"))).toBe(false);
  mkdirSync(join(out, "parquet/stock-hours"), { recursive: true });
  writeFileSync(path("2019-07"), "mine");
  await expect(run([])).rejects.toThrow(/was not written by bicistream/);
  expect(readFileSync(path("2019-07"), "utf8")).toBe("mine");
});

test("a month is made a day at a time, and stays sound if a text id comes between two days", async () => {
  const totals = newTotals();
  fold(totals, [at("07-01"), at("07-02"), at("07-03")]);
  const asked = vi.spyOn(totals.stock, "hoursOn");
  const parts = parquetFiles(totals).months[0].content();
  const first = parts.next().value;
  expect(asked).toHaveBeenCalledTimes(1);
  fold(totals, [at("07-03", "JC105")]);
  const file = fileOf(Buffer.concat([first, ...parts]));
  expect(parquetMetadata(file).row_groups).toHaveLength(3);
  expect((await parquetReadObjects({ file })).map(({ station }) => station)).toEqual([1, 1, 1]);
});

test("each window has a file for each month in which one starts", async () => {
  const { feed } = core({ settings: { ...settingsWith(), windows: ["15m", "60m-30m"] } });
  const { months } = parquetFiles(feed(trip("2019-08-01T00:10+02:00", 1, null, { user: null }), lastTick()));
  const files = months.filter(({ name }) => name.startsWith("parquet/windows/"));
  const read = ({ content }) => parquetReadObjects({ file: fileOf(Buffer.concat([...content()])) });
  const rowsAt = (start) => [
    { start: new Date(start), station: 1, departures: 1, arrivals: 0, deficit: 1, unique_users: null },
  ];
  expect(await Promise.all(files.map(async (file) => [file.name, await read(file)]))).toEqual([
    ["parquet/windows/15m/2019-08.parquet", rowsAt("2019-08-01T00:00+02:00")],
    ["parquet/windows/60m-30m/2019-07.parquet", rowsAt("2019-07-31T23:30+02:00")],
    ["parquet/windows/60m-30m/2019-08.parquet", rowsAt("2019-08-01T00:00+02:00")],
  ]);
});
