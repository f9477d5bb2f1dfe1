import { afterAll, expect, onTestFinished, test } from "vitest";
import { openPipeline, openPipelineInput } from "../../control/open.ts";
import { brokers, describeWithBroker } from "../support/broker/suite.ts";
import { cleanUp, scratchFolder } from "../support/cli.ts";
import { testLink } from "../support/client.ts";
import { settingsWith } from "../support/core.ts";
import { expectFailure, TestPipeline } from "../support/pipeline.ts";
import { trip, writeTrips } from "../support/trips.ts";

afterAll(cleanUp);

describeWithBroker("a pipeline whose --district chose origins", () => {
  test("goes on with the same options and says what it keeps, but takes no area", async () => {
    const [pipeline, link, folder] = [new TestPipeline(brokers), testLink(brokers), scratchFolder()];
    onTestFinished(() => link.close());
    const settings = { ...settingsWith({ origins: [1] }), district: { known: [1, 2], origins: null } };
    await openPipeline(await openPipelineInput(link, { name: pipeline.name, partitions: 1 }), pipeline.name, settings);

    const trips = writeTrips(folder, [trip("2020-04-22T08:00Z", 1, 2), trip("2020-04-22T08:00Z", 2, 1)]);
    const stations = writeTrips(folder, ["id,district", "1,Retiro", "2,Centro"], "stations.csv");
    await pipeline.run(trips, "--stations", stations, "--district", "Retiro", "--workers", 1).succeeds();
    expect(pipeline.summary).toMatchObject({
      counted: 1,
      filters: ["origin station id: 1"],
      warnings: [{ code: "UNCORRECTED", message: expect.stringMatching(/start in the district.* --input /) }],
    });
    await expectFailure(pipeline.process("--area", 1), /fixed \(origin station id: 1\), .* \(area: station id 1\)/);
  });
});
