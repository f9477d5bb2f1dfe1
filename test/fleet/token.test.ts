import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, expect, it } from "vitest";
import { tokenOf } from "../../pipeline/outputs/servers.ts";
import { cleanUp, scratchFolder } from "../support/cli.ts";
import { driverAt, noon, serveVans } from "./town.ts";

afterAll(cleanUp);

const TOKEN = "made-up-for-this-test";
function fileWith(content) {
  const path = join(scratchFolder(), "token");
  writeFileSync(path, content);
  return path;
}

// These tests only call the rule. Nothing listens on any of these addresses.
it("needs a token everywhere but on loopback with no further name", async () => {
  for (const host of ["127.0.0.1", "127.0.0.2", "::1", "localhost"])
    expect(await tokenOf({ host, vans: 1 }, {})).toBeNull();
  const open = ["0.0.0.0", "::", "", "192.0.2.1", "127.example.org"].map((host) => ({ host }));
  for (const options of [...open, { host: "127.0.0.1", allowHost: ["vans.example.org"] }]) {
    await expect(tokenOf({ ...options, vans: 1 }, { BICISTREAM_VAN_TOKEN: "" })).rejects.toThrow(
      "drivers need a token",
    );
    expect(await tokenOf(options, { BICISTREAM_VAN_TOKEN: TOKEN })).toBe(TOKEN);
  }
});

it("reads the token's file however it was saved, and repeats no token in an error", async () => {
  for (const content of [`${TOKEN}\n`, `\ufeff${TOKEN}\r\n`, Buffer.from(`\ufeff${TOKEN}\r\n`, "utf16le")]) {
    expect(await tokenOf({ host: "::1", vanTokenFile: fileWith(content) }, {})).toBe(TOKEN);
  }
  for (const vanTokenFile of [fileWith("made-up"), fileWith(""), TOKEN]) {
    const error = await tokenOf({ host: "::1", vanTokenFile }, {}).catch((thrown) => thrown);
    expect(error.message).toMatch(/at least 16|--van-token-file names/);
    expect(error.message).not.toContain("made-up");
  }
});

it("lets anyone read, and writes only with the token in its header", async () => {
  const vans = await serveVans(noon(), { allowHost: ["vans.example.org"], vanTokenFile: fileWith(TOKEN) });
  const bearing = (token) => driverAt(vans.url, 1, { authorization: `Bearer ${token}` });
  for (const driver of [vans, bearing("wrong"), bearing(`${TOKEN}x`)]) {
    for (const action of ["next", "done", "skip", "load"])
      expect((await driver.post(action, { load: 3 })).status).toBe(401);
  }
  expect((await vans.post(`load?token=${TOKEN}`, { load: 3 })).status).toBe(401);
  expect((await vans.van()).load).toBe(0);
  expect((await bearing(TOKEN).post("load", { load: 3 })).body.vans[0].load).toBe(3);
});
