import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { checkSameFeed } from "../../producers/follow/earlier-readings.ts";
import { simulate } from "../../producers/simulation/simulate.ts";
import { following } from "../live/following.ts";
import { hourly, jsonLines, snapshot, stock } from "./samples.ts";
import { fileWith, folderWith, read, readPaths } from "./support.ts";

async function simulatedLines() {
  const { tripsFile, stockFile } = await simulate(folderWith({}), { days: 1, scale: 0.01 });
  return [tripsFile, stockFile].map((file) => `${readFileSync(file, "utf8").split("\n").at(-2)}\n`);
}
const REAL = [jsonLines(hourly(1)), jsonLines(snapshot([stock(1)]))];

test("any line of a simulated file says so, under any name and in any spacing", async () => {
  for (const line of await simulatedLines()) {
    for (const text of [line, JSON.stringify(JSON.parse(line), null, 2)])
      expect((await read(text)).simulated).toBe(true);
  }
  for (const text of REAL) expect((await read(text)).simulated).toBe(false);
});

test("simulated and real rows are refused together, in two files or in one", async () => {
  for (const line of await simulatedLines()) {
    for (const real of REAL) {
      const message = expect.stringMatching(/made is simulated, and .*real is not/);
      await expect(readPaths(folderWith({ made: line, real }))).rejects.toMatchObject({ code: "INPUT_MIXED", message });
      await expect(read(real.repeat(999) + line)).rejects.toMatchObject({ code: "INPUT_MIXED" });
    }
  }
});

test("a follower knows of each record whether it is simulated", async () => {
  const [trip] = await simulatedLines();
  const follower = await following(folderWith({ a: trip, b: REAL[0] }));
  expect((await follower.found()).map(({ simulated }) => simulated)).toEqual([true, false]);
});

test("simulated stock is no history of a feed", async () => {
  const [, readings] = await simulatedLines();
  const input = await readPaths(fileWith(readings));
  await expect(checkSameFeed(input, { name: "Divvy" }, input.rows)).rejects.toMatchObject({ code: "INPUT_MIXED" });
});
