import { appendFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, expect, test } from "vitest";
import { replay } from "../../index.ts";
import { csvOf, jsonOf, openRows } from "../live/open-rows.ts";
import { expectFiguresOfRun } from "../live/writing.ts";
import { brokers, describeWithBroker } from "../support/broker/suite.ts";
import { cleanUp, scratchFolder, until } from "../support/cli.ts";
import { readFolder } from "../support/core.ts";
import { TestPipeline } from "../support/pipeline.ts";

afterEach(cleanUp);

const CITY = { system: "Simulated", timeZone: "Europe/Madrid" };
const FLAGS = ["--system", CITY.system, "--time-zone", CITY.timeZone];
const { clean, rows } = openRows(4);
const [openings, ends] = [false, true].map((hasEnd) => rows.filter(({ end }) => Boolean(end) === hasEnd));

describeWithBroker("open trips", () => {
  test("are ended by a watcher that takes over with another backlog, and each departs once", async () => {
    const [pipeline, path, out] = [new TestPipeline(brokers), join(scratchFolder(), "trips.json"), scratchFolder()];
    const watcher = () => pipeline.start("watch", path, FLAGS, "--partitions", 2, "--state", scratchFolder());
    writeFileSync(path, jsonOf(openings));
    const first = watcher();
    pipeline.process("--partitions", 2);
    pipeline.sink();
    await until("all are open", () => pipeline.summary.open === new Set(openings.map(({ id }) => id)).size);
    await first.stop("SIGKILL");
    appendFileSync(path, jsonOf([...ends, ...openings]));
    watcher();

    await replay([path], { ...CITY, out, levels: { alertAt: 6 } }).done;
    await until("the files are those of run", () => !expectFiguresOfRun(pipeline.files, readFolder(out)));
    const records = await pipeline.records("movements");
    expect(records.filter(({ kind }) => kind === "departure")).toHaveLength(clean.filter(({ end }) => end).length);
    const [opened, completed] = [
      records.filter(({ type }) => type === "Opening"),
      records.filter(({ opened }) => opened),
    ];
    expect(opened.length - completed.length).toBe(pipeline.summary.open);
    expect(JSON.stringify(records)).not.toContain("rider");
  });

  test("of one replay are not ended by the next, unless that replaces it", async () => {
    const [pipeline, folder] = [new TestPipeline(brokers), scratchFolder()];
    const paths = [openings, ends].map((some, i) => {
      writeFileSync(join(folder, `${i}.csv`), csvOf(some));
      return join(folder, `${i}.csv`);
    });
    const options = { ...CITY, kafka: { brokers, name: pipeline.name, partitions: 1 }, out: pipeline.out };
    await replay(paths.slice(0, 1), options).done;
    await expect(replay(paths.slice(1), options).done).rejects.toThrow(/it is open in one of them/);
    const ledger = await replay(paths, { ...options, replace: true }).done;
    expect(ledger).toMatchObject({ counted: ends.length, open: clean.length - ends.length });
  });
});
