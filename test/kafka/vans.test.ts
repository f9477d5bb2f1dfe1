import { randomUUID } from "node:crypto";
import { rmSync } from "node:fs";
import { afterAll, expect, onTestFinished, test } from "vitest";
import { serveFeed } from "../../api/testing/index.ts";
import { driverAt, EMPTY_AND_FULL, noonZone } from "../fleet/town.ts";
import { brokers, describeWithBroker } from "../support/broker/suite.ts";
import { cleanUp, scratchFolder, start } from "../support/cli.ts";

afterAll(cleanUp);

describeWithBroker("a monitor's vans", () => {
  test("outlast kill -9 and a store that is built again", async () => {
    const feed = await serveFeed({ stations: EMPTY_AND_FULL });
    onTestFinished(() => feed.close());
    const kafka = ["--brokers", brokers, "--name", `vans-${randomUUID().slice(0, 8)}`];
    start(["watch", feed.url, ...kafka, "--partitions", 1, "--interval", 1, "--time-zone", noonZone()]);
    start(["process", ...kafka]);
    const [state, env] = [scratchFolder(), { XDG_STATE_HOME: scratchFolder() }];
    const monitor = () => start(["monitor", ...kafka, "--port", 0, "--vans", 1, "--state", state], { env });

    const first = monitor();
    const driver = driverAt(await first.url());
    const stop = await driver.nextStop();
    expect((await driver.post("done", { stop: stop.id, bikes: 3 })).status).toBe(200);
    await first.stop("SIGKILL");
    rmSync(state, { recursive: true });

    const again = driverAt(await monitor().url());
    expect(await again.nextStop()).toMatchObject({ station: "a", bikes: -3 });
    expect(await again.van()).toMatchObject({ load: 3, at: { station: "b" } });
  });
});
