import { afterAll, expect, test } from "vitest";
import { cleanUp, scratchFolder, start } from "../support/cli.ts";
import { readFolder } from "../support/core.ts";
import { trip, writeStock, writeTrips } from "../support/trips.ts";

afterAll(cleanUp);

/** The reader is gone before the command has even started, so its first write fails. */
async function unread(stream: "stdout" | "stderr", ...args) {
  const command = start(args);
  command.child[stream].destroy();
  return { code: await command.exited, stderr: command.stderr };
}

test.each([[["--help"]], [["run", "--help"]], [["--version"]]])(
  "%j ends quietly when nobody reads it",
  async (args) => {
    expect(await unread("stdout", ...args)).toEqual({ code: 0, stderr: "" });
  },
);

test("a command that prints a table still writes its file", async () => {
  const [stock, out] = [writeStock(scratchFolder(), "2019-07-01T00:00Z", 72), scratchFolder()];
  const args = ["backtest", stock, "--split", "2019-07-03", "--out", out, "--log-level", "warn"];
  expect(await unread("stdout", ...args)).toEqual({ code: 0, stderr: "" });
  expect(readFolder(out)).toHaveProperty(["forecasts.csv"]);
});

test("a closed log changes neither the results nor the exit code", async () => {
  const [file, out] = [writeTrips(scratchFolder(), [trip("2020-04-22T08:00Z", 1, 2), "{ bad"]), scratchFolder()];
  expect((await unread("stderr", "run", file, "--out", out)).code).toBe(0);
  expect(JSON.parse(readFolder(out)["summary.json"])).toMatchObject({ complete: true, counted: 1 });
  expect((await unread("stderr", "run", "--sped")).code).toBe(2);
});
