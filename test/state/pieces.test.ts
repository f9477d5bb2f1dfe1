import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { Database } from "../../state/store/database.ts";
import { SqliteStore } from "../../state/store/sqlite-store.ts";

const unitOf = (...sizes) => ({ data: [sizes], blocks: sizes.map((size, i) => Buffer.alloc(size, i + 1)) });

function opened() {
  const folder = mkdtempSync(join(tmpdir(), "pieces-"));
  const path = join(folder, "store.db");
  const store = new SqliteStore(path, "Restore it.");
  const database = new Database(path);
  onTestFinished(() => {
    database.close();
    store.close();
    rmSync(folder, { recursive: true, force: true });
  });
  const write = (key, unit) => {
    store.write(key, unit, { compress: false });
    store.checkpoint();
  };
  return { store, database, write, keys: () => database.select("SELECT key FROM units ORDER BY key") };
}

test("a large unit comes back whole, and leaves no row behind when it shrinks or goes", () => {
  const { store, write, keys } = opened();
  const large = unitOf(0, 700_000, 1_200_000, 5, 700_000);
  for (const key of ["users/1", "users/10"]) write(key, large);
  const { data, blocks } = store.read("users/1");
  expect(data).toEqual(large.data);
  expect(blocks.map((block, i) => large.blocks[i].equals(block))).toEqual([true, true, true, true, true]);
  write("users/1", unitOf(3));
  expect(keys()).toEqual(["users/1", "users/10", "users/10#0", "users/10#1", "users/10#2"]);
  store.remove("users/10");
  store.checkpoint();
  expect(keys()).toEqual(["users/1"]);
});

test("a unit that has lost a piece is damage", () => {
  const { store, database, write } = opened();
  write("users/1", unitOf(700_000, 700_000));
  database.exec("DELETE FROM units WHERE key = 'users/1#1'");
  expect(() => store.read("users/1")).toThrow(/Restore it/);
});
