import { rmSync } from "node:fs";
import { join } from "node:path";
import { afterEach, expect, it, onTestFinished } from "vitest";
import { serveFeed } from "../../api/testing/index.ts";
import { bicistream, cleanUp, scratchFolder, start } from "../support/cli.ts";
import { driverAt, EMPTY_AND_FULL, noonZone } from "./town.ts";

afterEach(cleanUp);

const TOKEN = "made-up-for-this-test";

it("keeps a finished stop through kill -9 and the loss of the store, and never logs the token", async () => {
  const feed = await serveFeed({ stations: EMPTY_AND_FULL });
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

it("does not start behind a proxy without a token", async () => {
  const args = ["watch", "-", "--port", 0, "--vans", 1, "--allow-host", "vans.example.org"];
  const input = "start_time,end_time,start_station_id,end_station_id\n2024-06-03 08:00:00,2024-06-03 08:10:00,1,2\n";
  const { code, said } = await bicistream(args, { cwd: scratchFolder(), input });
  expect([code, said]).toEqual([2, expect.stringContaining("drivers need a token")]);
});

it("says that vans need the dashboard", async () => {
  const { said } = await bicistream(["run", "missing.json", "--vans", 1], { cwd: scratchFolder() });
  expect(said).toContain("Ignoring --vans, since --serve is not given.");
});
