import { rmSync } from "node:fs";
import { join } from "node:path";
import { afterEach, expect, it, onTestFinished } from "vitest";
import { cleanUp, scratchFolder, start } from "../support/cli.ts";
import { FeedServer } from "../support/feed-server.ts";
import { driverAt } from "./town.ts";

afterEach(cleanUp);

const TOKEN = "made-up-for-this-test";

/** A zone in which it is about noon, so that the shift is under way whenever the test runs. */
function noonZone() {
  const hoursWest = new Date().getUTCHours() - 12;
  return `Etc/GMT${hoursWest < 0 ? "" : "+"}${hoursWest}`;
}

it("keeps a finished stop through kill -9 and the loss of the store, and never logs the token", async () => {
  const stations = [
    { id: "a", bikes: 0, freeDocks: 20, latitude: 40.41, longitude: -3.7 },
    { id: "b", bikes: 20, freeDocks: 0, latitude: 40.42, longitude: -3.7 },
  ];
  const feed = await FeedServer.start({ stations });
  onTestFinished(() => feed.close());
  const cwd = scratchFolder();
  const args = ["watch", feed.url, "--port", 0, "--vans", 2, "--time-zone", noonZone(), "--log-level", "debug"];
  const watch = () => start(args, { cwd, env: { BICISTREAM_VAN_TOKEN: TOKEN } });

  const first = watch();
  const driver = driverAt(await first.url(), 1, { authorization: `Bearer ${TOKEN}` });
  await driver.when(({ state }) => state === "working");
  await driver.post("load", { load: 4 });
  const stop = await driver.nextStop();
  const bikes = Math.sign(stop.bikes) * 3;
  expect((await driver.post("done", { stop: stop.id, bikes })).status).toBe(200);
  await first.stop("SIGKILL");
  rmSync(join(cwd, "results/.state"), { recursive: true });

  const second = watch();
  const { vans } = await driverAt(await second.url()).when(({ state }) => state === "working");
  expect(vans[0]).toMatchObject({ load: 4 + bikes, at: { station: stop.station }, heading: null });
  expect(await second.stop()).toBe(0);
  expect(first.stderr + first.stdout + second.stderr).not.toContain(TOKEN);
});
