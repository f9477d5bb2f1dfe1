import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, expect, test } from "vitest";
import { serving } from "../gbfs/opening.ts";
import { bicistream, cleanUp, scratchFolder, start, until } from "../support/cli.ts";
import { gistOf, receiving, SECRET } from "./receiving.ts";

afterEach(cleanUp);

test("watch keeps a notice through a kill, signs it, tells of a feed that is down, and keeps its secrets", async () => {
  const [feed, receiver] = [await serving({ stations: [{ id: "a", bikes: 0, name: "Sol" }] }), await receiving()];
  const [out, addressFile] = [scratchFolder(), join(scratchFolder(), "address")];
  const key = btoa("a key that is long enough to use");
  writeFileSync(addressFile, `${receiver.url}\n`);
  const args = ["watch", feed.url, "--interval", 0.1, "--port", 0, "--out", out, "--notify-after", 0];
  const watch = (...more) =>
    start([...args, "--notify-on", "empty,feed", ...more], { env: { BICISTREAM_NOTIFY_KEY: key } });

  receiver.status = 503;
  const first = watch("--notify", receiver.url);
  await until("a notice is refused", () => first.said.includes("Could not send a notice: HTTP 503"));
  const metrics = await (await fetch(new URL("/metrics", await first.url()))).text();
  expect(metrics).toMatch(/^bicistream_undelivered_notices\S* 1$/m);
  await first.stop("SIGKILL");
  receiver.status = 200;
  feed.break(500);
  const second = watch("--notify-file", addressFile);
  const taken = () => receiver.posts.filter(({ status }) => status === 200);
  await until("both notices are in", () => taken().length === 2);
  expect(taken().map(gistOf)).toEqual([["a empty open"], ["null feed open"]]);
  expect(taken()[0].body).toBe(receiver.posts[0].body);
  expect(taken()[0].text).toMatch(/^Test Bikes: 1 new alert\n• Sol has been empty since \d\d:\d\d/);
  expect(taken()[1].headers["webhook-signature"]).toMatch(/^v1,/);

  const get = async (path) => (await fetch(new URL(path, await second.url()))).text();
  const pages = await Promise.all(["/", "/healthz", "/metrics"].map(get));
  expect(await second.stop()).toBe(0);
  const files = readdirSync(out, { recursive: true, withFileTypes: true }).filter((file) => file.isFile());
  expect(files.map(({ name }) => name)).toContain("store.db");
  const kept = files.map(({ parentPath, name }) => readFileSync(join(parentPath, name), "latin1"));
  expect(
    [first.stderr, second.stderr, ...pages, ...kept].filter((text) => text.includes(SECRET) || text.includes(key)),
  ).toEqual([]);
});

test.each([
  [["--notify", `hooks/${SECRET}`], /must be one whole http/, 2],
  [["--notify-file", `/nowhere/${SECRET}`], /--notify-file names \(ENOENT\)/, 1],
  [["--notify-on", "emtpy"], /Use one of: feed, empty/, 2],
])("%j is refused", async (args, message, exitCode) => {
  const { code, stderr } = await bicistream(["watch", (await serving()).url, "--out", scratchFolder(), ...args]);
  expect([code, stderr.includes(SECRET)]).toEqual([exitCode, false]);
  expect(stderr).toMatch(message);
});
