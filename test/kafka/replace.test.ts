import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { lastValueFrom, toArray } from "rxjs";
import { afterAll, expect, test } from "vitest";
import { replay } from "../../index.ts";
import { brokers, describeWithBroker } from "../support/broker/suite.ts";
import { bicistream, cleanUp, scratchFolder, until } from "../support/cli.ts";
import { changesSince, period, recordsOf } from "../support/corrections.ts";
import { embeddedResults, expectFailure, expectSameFiles, TestPipeline } from "../support/pipeline.ts";
import { writeStock, writeTrips } from "../support/trips.ts";

afterAll(cleanUp);

const [FIRST, SECOND, THIRD] = ["2019-06-03", "2019-06-06", "2019-06-09"];
/** The files of a sink that is running. */
const filesOf = ({ files }) =>
  Object.fromEntries(Object.entries(files).filter(([name]) => !/^\.bicistream\.(lock|tmp)/.test(name)));
const shows = (pipeline, wanted) =>
  until("the sink has written the results", () => isDeepStrictEqual(filesOf(pipeline), wanted)).finally(() =>
    expectSameFiles(filesOf(pipeline), wanted),
  );

describeWithBroker("a replacement", () => {
  test("changes nothing until it is proven, and then only what differs, while every stage keeps running", async () => {
    const [pipeline, second] = [new TestPipeline(brokers), new TestPipeline(brokers)];
    const [first, wrong, last, right] = [period(FIRST, 1), period(SECOND), period(THIRD, 1), period(SECOND, 1)];
    for (const file of [first, wrong, last]) await pipeline.replay(file, "--partitions", 2).succeeds();
    const processor = pipeline.process();
    const monitor = pipeline.start("monitor", "--port", 0);
    const stages = [
      pipeline.sink(),
      monitor,
      second.process("--input", pipeline.name, "--user-type", 1),
      second.sink(),
    ];
    const old = await embeddedResults([first, wrong, last]);
    await shows(pipeline, old);
    const hasStation = async () => (await fetch(`${await monitor.url()}/api/stations/99`)).ok;
    await until("the monitor shows the wrong station", hasStation);
    await processor.stop();

    await expectFailure(pipeline.replay(right), /already counts, from .* give --replace/);
    const { stdout } = await pipeline.replay(right, "--replace", "--dry-run").succeeds();
    const tripsOf = (files, date) => files["tables/days.csv"].match(new RegExp(`^${date},(\\d+)`, "m"))[1];
    const wanted = await embeddedResults([first, right, last]);
    const row = ["2019-06-08", tripsOf(old, "2019-06-08"), tripsOf(wanted, "2019-06-08")];
    expect(stdout.match(/^2019.*/gm).map((line) => line.split(/ +/))).toEqual([row]);
    const ids = (await pipeline.status()).replays.map(({ id }) => id);
    expect(ids).toHaveLength(3);
    const before = await recordsOf(pipeline);

    await pipeline.replay(right, "--replace").succeeds();
    // The second analysis has its own processor, and so has proven the replacement.
    await shows(second, await embeddedResults([first, right, last], "--user-type", 1));
    expectSameFiles(filesOf(pipeline), old);
    await pipeline.process("--until-done").succeeds();
    await shows(pipeline, wanted);
    await until("the monitor has lost the wrong station", async () => !(await hasStation()));
    for (const stage of stages) expect(await stage.stop(), stage.stderr).toBe(0);

    const changes = changesSince(before, await recordsOf(pipeline));
    expect(changes.results).toContainEqual(expect.objectContaining({ key: "99/day/2019-06-08", deleted: true }));
    expect(changes.alerts.some(({ key, deleted }) => deleted && key.startsWith("99/"))).toBe(true);
    expect(changes.rejected).toMatchObject([{ deleted: true }]);
    const never = new TestPipeline(brokers);
    await never.run(first, right, last, "--partitions", 1).succeeds();
    expect(await pipeline.lastValues()).toEqual(await never.lastValues());

    expect((await pipeline.status()).replays).toMatchObject([
      { files: [first], from: FIRST, to: "2019-06-05" },
      { files: [last] },
      {
        files: [right],
        replaces: [wrong],
        from: SECOND,
        to: "2019-06-08",
        proof: "proven",
        trips: ["06", "07", "08"].reduce((sum, day) => sum + Number(tripsOf(wanted, `2019-06-${day}`)), 0),
      },
    ]);
    const consumer = pipeline.client.consumer({ groupId: `${pipeline.name}.reader`, maxWaitTimeInMs: 100 });
    const lastSeals = [];
    await consumer.subscribe({ topic: `${pipeline.name}.movements`, fromBeginning: true });
    await consumer.run({
      eachBatch: async ({ batch }) =>
        lastSeals.push(
          ...batch.messages.map(({ headers }) => String(headers.bici)).filter((seal) => seal.includes("replaces")),
        ),
    });
    await until("each partition has named the replaced replay", () => lastSeals.length === 2).finally(() =>
      consumer.disconnect(),
    );
    expect(JSON.parse(lastSeals[0])).toMatchObject({ replay: expect.stringMatching(/^r/), replaces: [ids[1]] });

    expect((await pipeline.replay(right, "--replace").succeeds()).said).toMatch(/nothing is published/);
    await expectFailure(pipeline.replay(wrong), /has been replaced; give --replace to bring it back/);
    await pipeline.run(wrong, "--replace").succeeds();
    expectSameFiles(pipeline.files, old);
  });

  test("is refused if it lacks days, stock or its end, and goes on after a kill", async () => {
    const pipeline = new TestPipeline(brokers);
    const [wrong, right, stock] = [
      period(SECOND),
      period(SECOND, 1),
      writeStock(scratchFolder(), `${SECOND}T00:00Z`, 30),
    ];
    await pipeline.run(wrong, stock, "--partitions", 2).succeeds();
    const old = pipeline.files;
    const short = period(SECOND, 1, scratchFolder(), { hours: 24 });
    await expectFailure(pipeline.replay(short, stock, "--replace"), /lack its trips of 2019-06-07 to 2019-06-08\./);
    await expectFailure(
      pipeline.replay(right, "--replace", "--dry-run"),
      /lack its stock of 2019-06-06 to 2019-06-07\./,
    );
    const cut = join(scratchFolder(), "cut.json");
    writeFileSync(cut, readFileSync(right).subarray(0, -20));
    await expectFailure(pipeline.replay(cut, stock, "--replace"), /incomplete, so it replaces nothing/);

    const freezing = {
      FREEZE_BEFORE_COMMIT: "2",
      NODE_OPTIONS: `--import ${new URL("../support/freeze-before-commit.js", import.meta.url)}`,
    };
    const killed = pipeline.startWith(freezing, "replay", right, stock, "--replace");
    await until("it is about to commit its facts", () => killed.stdout.includes("frozen"));
    await killed.stop("SIGKILL");
    expect((await pipeline.status()).replays).toMatchObject([{ proof: "proven" }, { proof: "pending" }]);
    expectSameFiles(pipeline.files, old);
    await pipeline.run(right, stock, "--replace").succeeds();
    expectSameFiles(pipeline.files, await embeddedResults([right, stock]));
  });

  test("of one file in a folder leaves the folder's other replays alone, and new files are added", async () => {
    const [pipeline, folder] = [new TestPipeline(brokers), scratchFolder()];
    const files = [period(FIRST, 1, folder), period(SECOND, 0, folder)];
    await pipeline.replay(folder, "--partitions", 1).succeeds();
    const added = period(THIRD, 1, folder);
    const { said } = await pipeline.replay(folder).succeeds();
    expect(said).toContain(`Leaving out 2 files that ${pipeline.name} has had before: ${files.join(", ")}.`);
    // The correction moves every trip, so no trip shows that the pipeline counts these days.
    const moved = readFileSync(period(SECOND, 1), "utf8").replaceAll(":00:00Z", ":00:00-01:00");
    writeFileSync(files[1], moved);
    await expectFailure(
      pipeline.replay(folder),
      /has changed since it was replayed, and holds 2019-06-06 to 2019-06-08 again.* --replace/,
    );
    await pipeline.run(folder, "--replace").succeeds();
    expectSameFiles(pipeline.files, await embeddedResults([folder]));
    expect((await pipeline.status()).replays).toMatchObject([{ files: [added] }, { files, replaces: files }]);
  });

  test("reads the same file again with other options, also in the API, which emits nothing of the old results", async () => {
    const name = new TestPipeline(brokers).name;
    const rows = [
      "start,end,origin,destination",
      "03/06/2019 10:00,03/06/2019 10:20,1,2",
      "03/06/2019 11:00,03/06/2019 11:20,2,1",
    ];
    const file = writeTrips(scratchFolder(), rows, "trips.csv");
    const options = { timeZone: "UTC", system: "Town", kafka: { brokers: [brokers], name, partitions: 1 } };
    const dry = await replay([file], { ...options, dateOrder: "mdy", dryRun: true }).preview;
    expect(dry.dates).toMatchObject([{ date: "2019-03-06", tripsBefore: 0, tripsAfter: 2 }]);
    await expectFailure(new TestPipeline(brokers, name).start("status"), /There is no pipeline/);
    await replay([file], { ...options, dateOrder: "mdy" }).done;

    const again = replay([file], { ...options, dateOrder: "dmy", replace: true });
    const results = await lastValueFrom(again.results.pipe(toArray()));
    expect(new Set(results.map(({ start }) => start.slice(0, 10)))).toEqual(new Set(["2019-06-03"]));
    expect(await again.done).toMatchObject({ read: 2, counted: 2 });
  });
});

test.each(["--replace", "--dry-run"])("%s with no broker is refused before anything is written", async (flag) => {
  const { code, said } = await bicistream(["run", period(FIRST), flag, "--out", join(scratchFolder(), "out")]);
  expect([code, said]).toEqual([2, expect.stringContaining("give --brokers")]);
});
