/** The alert levels and the station list belong to the pipeline. */
import { randomUUID } from "node:crypto";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { savedChoices } from "../../control/choices.ts";
import { ControlLog } from "../../control/control-log.ts";
import { openPipelineInput } from "../../control/open.ts";
import { replay } from "../../index.ts";
import { choiceReader, shareChoices } from "../../pipeline/transports/choices.ts";
import { loadCatalogue } from "../../producers/catalogue/catalogue.ts";
import { brokers, describeWithBroker } from "../support/broker/suite.ts";
import { cleanUp, scratchFolder, until } from "../support/cli.ts";
import { testLink } from "../support/client.ts";
import { readFolder } from "../support/core.ts";
import { embeddedResults, expectSameFiles, LEVEL, someFiles, TestPipeline } from "../support/pipeline.ts";
import { times } from "../support/trips.ts";

afterAll(cleanUp);

function written(name, text) {
  const path = join(scratchFolder(), name);
  writeFileSync(path, text);
  return path;
}

const listOf = (word, count = 40, nameOf = (id) => `${word} ${id}`) =>
  written(
    `${word}.csv`,
    `id,name,latitude,longitude,district\n${times(count, (i) => `${i + 1},${nameOf(i + 1)},40.${4000 + (i % 999)},-3.7,${i < 9 ? "Retiro" : "Centro"}\n`).join("")}`,
  );
const ask = async (stage, path) => (await fetch(new URL(path, await stage.url()))).text();
const silent = { debug() {}, info() {}, warn() {}, error() {} };

describeWithBroker("a pipeline's levels and stations", () => {
  test("serve every stage that is given none, and a change reaches those that run", async () => {
    const [pipeline, files, old, fresh] = [new TestPipeline(brokers), someFiles(), listOf("Old"), listOf("New")];
    await pipeline.run(files, "--stations", old, "--partitions", 2).succeeds();
    const [wanted, alerts] = [pipeline.files, await pipeline.records("alerts")];
    expect(wanted["tables/stations.csv"]).toContain("Old 7");

    await pipeline.start("sink", "--out", pipeline.out, "--until-done").succeeds();
    expectSameFiles(pipeline.files, wanted);
    expect(await pipeline.records("alerts")).toEqual(alerts);

    const out = scratchFolder();
    await replay(files, { out, kafka: { brokers: brokers.split(","), name: pipeline.name } }).done;
    expectSameFiles(readFolder(out), wanted);

    const [sink, monitor] = [pipeline.start("sink", "--out", pipeline.out), pipeline.start("monitor", "--port", 0)];
    await until("the monitor has the names", async () => (await ask(monitor, "/api/stations")).includes("Old 7"));
    const other = pipeline.start("monitor", "--port", 0, "--alert-at", 3, "--stations", fresh);
    const changed = await embeddedResults(files, "--alert-at", 3, "--stations", fresh);
    expect(changed["alerts.csv"]).not.toBe(wanted["alerts.csv"]);
    await until("the sink follows", () => pipeline.files["report.html"] === changed["report.html"]);
    await until("the monitor follows", async () => (await ask(monitor, "/api/stations")).includes("New 7"));
    expect(await ask(monitor, "/api/view")).toBe(await ask(other, "/api/view"));
    expect(await Promise.all([sink, monitor, other].map((stage) => stage.stop()))).toEqual([0, 0, 0]);
    expectSameFiles(pipeline.files, changed);
    expect(other.said).toMatch(/Every stage .* now uses --alert-at 3 \(it was 6\)/);
    expect(other.said).toMatch(/Every stage .* now uses the stations of New.csv \(they were those of Old.csv\)/);

    expect(await pipeline.status()).toMatchObject({
      levels: { alertAt: 3, lowAt: 2 },
      stations: ["New.csv"],
      filters: [],
    });
  });

  test("name the stations of a processor's --district, and status shows them with the filters", async () => {
    const [pipeline, retiro] = [new TestPipeline(brokers), new TestPipeline(brokers)];
    await pipeline.run(someFiles(), "--stations", listOf("Old"), "--partitions", 1).succeeds();
    await retiro.process("--input", pipeline.name, "--district", "Retiro", "--until-done").succeeds();
    const { stdout } = await retiro.finish("status");
    expect(stdout).toMatch(/Alert levels: --alert-at 20, --low-at 2, .*\nStation list: Old.csv\nFilters: .*Retiro/);
  });

  test("come from a sink's store if the pipeline has none, as in format 2", async () => {
    const pipeline = new TestPipeline(brokers);
    await pipeline.replay(someFiles(), "--partitions", 1).succeeds();
    await pipeline.drain();
    const [wanted, alerts, link] = [pipeline.files, await pipeline.records("alerts"), testLink(brokers)];
    await new ControlLog(link, pipeline.name).declare({ kind: "bookmark", id: "choices/levels/alertAt", json: "null" });
    link.close();
    expect((await pipeline.status()).levels.alertAt).toBe(20);

    await pipeline.start("sink", "--out", pipeline.out, "--until-done").succeeds();
    expectSameFiles(pipeline.files, wanted);
    expect(await pipeline.records("alerts")).toEqual(alerts);
    expect((await pipeline.status()).levels.alertAt).toBe(LEVEL[1]);
  });

  test("may be larger than a Kafka message, and one level is checked against the saved ones", async () => {
    const link = testLink(brokers);
    const { control } = await openPipelineInput(link, { name: new TestPipeline(brokers).name, partitions: 1 });
    const ring = times(50_000, (i) => [-3.7 + Math.cos(i / 7958), 40.4 + Math.sin(i / 7958)]);
    const geometry = { type: "Polygon", coordinates: [[...ring, ring[0]]] };
    const features = [{ type: "Feature", properties: { name: "Centro" }, geometry }];
    const paths = [
      listOf("Large", 10_000, () => randomUUID()),
      written("outlines.geojson", JSON.stringify({ type: "FeatureCollection", features })),
    ];
    const catalogue = await loadCatalogue(paths, () => {});
    await shareChoices(control, { catalogue, levels: { lowClear: 9 } }, silent);
    await shareChoices(control, { catalogue, levels: { lowAt: 7 } }, silent);
    await expect(shareChoices(control, { catalogue, levels: { lowAt: 9 } }, silent)).rejects.toThrow(/must be above/);

    const found = await choiceReader(new ControlLog(link, control.name), silent)();
    expect((await savedChoices(control)).stations.pieces.length).toBeGreaterThan(11);
    expect(found.levels).toMatchObject({ lowAt: 7, lowClear: 9 });
    expect(JSON.stringify(found.catalogue.list) === JSON.stringify(catalogue.list)).toBe(true);
    expect(found.catalogue.outlines).toHaveLength(1);
    link.close();
  });
});
