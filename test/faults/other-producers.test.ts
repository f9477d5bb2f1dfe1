import { afterAll, expect, test } from "vitest";
import { encodeEvent } from "../../schemas/events.ts";
import { brokers, describeWithBroker } from "../support/broker/suite.ts";
import { cleanUp } from "../support/cli.ts";
import { rowsOf } from "../support/core.ts";
import { someFiles, TestPipeline } from "../support/pipeline.ts";
import { trip } from "../support/trips.ts";

afterAll(cleanUp);

describeWithBroker("movements from another producer, with no tick after them", () => {
  test("are counted once, and until then status does not say that all is processed", async () => {
    const [pipeline, files] = [new TestPipeline(brokers), someFiles()];
    await pipeline.run(files, "--partitions", 2).succeeds();
    const value = Buffer.from(encodeEvent({ kind: "departure", trip: trip("2021-05-05T10:00Z", 7, 8) }));
    await pipeline.produce("movements", [{ key: "7", value }]);
    const { stdout } = await pipeline.start("status").succeeds();
    expect(stdout).toMatch(/Records are waiting/);
    expect(stdout).not.toMatch(/All of it is processed/);

    await pipeline.run(files).succeeds();
    expect(rowsOf(pipeline.files["station-days/2021-05-05.csv"])).toEqual(["2021-05-05,7,1,0,1,1"]);
    expect((await pipeline.status()).done).toBe(true);

    await pipeline.admin((admin) => admin.deleteGroups([`${pipeline.name}.process`]));
    await pipeline.run(files).succeeds();
    expect(pipeline.summary).toMatchObject({ counted: 3001, complete: true });
  });
});
