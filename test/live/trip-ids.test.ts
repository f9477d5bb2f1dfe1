import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, expect, onTestFinished, test } from "vitest";
import { DAY_MS } from "../../domain/calendar.ts";
import { liveBatch } from "../../producers/batches.ts";
import { Position } from "../../producers/follow/step.ts";
import { digestOfId, TripIds } from "../../producers/follow/trip-ids.ts";
import { SqliteStore } from "../../state/store/sqlite-store.ts";
import { cleanUp, scratchFolder, start } from "../support/cli.ts";
import { times, trip } from "../support/trips.ts";
import { expectRewrittenCountsOnce } from "./rewritten.ts";

afterEach(cleanUp);

function open(path = join(scratchFolder(), "store.db"), saved = []) {
  const store = new SqliteStore(path, "");
  onTestFinished(() => store.close());
  const position = new Position(saved, store);
  return { path, store, position, ids: new TripIds(position) };
}

test("an id is saved by the commit of its batch, and by no other", () => {
  const { path, store, position, ids } = open();
  expect(["a", "b", "a"].map((id) => ids.add(id))).toEqual([true, true, false]);
  expect(JSON.stringify([...position.takeChanges()])).not.toMatch(/"a"/);
  store.appendToJournal({ data: null, blocks: [] });
  ids.add("waiting");
  store.checkpoint();
  ids.add("taken");
  position.takeChanges();
  store.close();
  const again = open(path).ids;
  expect(["a", "b", "waiting", "taken"].map((id) => again.add(id))).toEqual([false, false, true, true]);
});

test("an id is kept for 62 more days on which ids come, however long the watcher is off", () => {
  const { store } = open();
  store.addIds(["first"], 0);
  for (let day = 1; day <= 62; day++) store.addIds([`day ${day}`], 1000 + day);
  expect(store.hasId("first")).toBe(true);
  store.addIds(["last"], 2000);
  expect([store.hasId("first"), store.hasId("day 1")]).toEqual([false, true]);
});

test("a store that lacks the ids takes them from the position's pages, which format 1 wrote too", () => {
  const digest = (id) => createHash("sha256").update(id).digest().toString("base64url", 0, 9);
  const { position, ids } = open(undefined, [["ids/0", { first: 0, digests: digest("a") + digest("b") }]]);
  expect(["a", "b", "c"].map((id) => ids.add(id))).toEqual([false, false, true]);
  expect(position.get("ids/0")).toEqual({ first: 0, digests: ["a", "b", "c"].map(digest).join("") });
  expect(digestOfId("a")).toBe("ypeBEsobvcr6");
});

test("a live batch may exceed a replay's limits", () => {
  const rows = times(2000, (i) => trip(Date.UTC(2018, 0, 1) + i * DAY_MS, i + 1, i + 2));
  expect(liveBatch(rows, { file: "trips.csv", streamMs: 0 }).facts.length).toBe(4000);
});

test("a large file that is written again with one more row counts each trip once", async () => {
  const out = scratchFolder();
  await expectRewrittenCountsOnce(
    (args) => start(["watch", ...args, "--out", out, "--port", 0]),
    () => JSON.parse(readFileSync(join(out, "summary.json"), "utf8")),
  );
});
