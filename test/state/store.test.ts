import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import Module from "node:module";
import { join } from "node:path";
import { afterAll, describe, expect, test, vi } from "vitest";
import { Texts } from "../../common/text-column.ts";
import { TextSet } from "../../common/text-set.ts";
import { BICIMAD } from "../../domain/system.ts";
import { Database } from "../../state/store/database.ts";
import { CacheStore, HistoryStore } from "../../state/store/open.ts";
import { storePath } from "../../state/store/store-folder.ts";
import { TemporaryStore } from "../../state/store/temporary-store.ts";
import { cleanUp, scratchFolder } from "../support/cli.ts";
import { core, filesOf, lastTick } from "../support/core.ts";
import { someTrips, times } from "../support/trips.ts";

afterAll(cleanUp);

const unit = (text) => ({ data: { text }, blocks: [Buffer.from(text.repeat(50))] });
const PLAIN = { compress: false };
const failure = (code, message) => expect.objectContaining({ code, message: expect.stringMatching(message) });

function history(fill = (store) => store.write("a", unit("the only copy"), PLAIN)) {
  const folder = scratchFolder();
  const opened = new HistoryStore(folder);
  opened.claimFor(BICIMAD);
  fill(opened.store);
  opened.store.checkpoint();
  opened.close();
  return folder;
}

function listening() {
  const said = [];
  return { said, log: { info: (text) => said.push(text), warn: (text) => said.push(text) } };
}

test("a write is read back at once, and is kept only by a checkpoint", () => {
  const folder = history();
  const first = new HistoryStore(folder);
  first.store.appendToJournal(unit("since"));
  first.store.write("a", unit("half way"), PLAIN);
  expect(first.store.read("a")).toEqual(unit("half way"));
  expect(() => first.store.appendToJournal(unit("too late"))).toThrow(/journal entry/);
  first.close();

  const { store } = new HistoryStore(folder);
  expect([store.read("a"), store.readJournal()]).toEqual([unit("the only copy"), [unit("since")]]);
  store.checkpoint();
  expect(store.readJournal()).toEqual([]);
});

describe("a live history is refused, and left as it is,", () => {
  const expectRefusal = (folder, error, open = () => new HistoryStore(folder).store.read("a")) => {
    const before = readFileSync(storePath(folder));
    expect(open).toThrow(error);
    expect(readFileSync(storePath(folder)).equals(before)).toBe(true);
  };
  const change = (folder, edit) => writeFileSync(storePath(folder), edit(readFileSync(storePath(folder))));

  test("while another holds it", () => {
    const folder = history();
    const holder = new HistoryStore(folder);
    expect(() => new HistoryStore(folder)).toThrow(failure("STORE_LOCKED", /in use by another bicistream/));
    holder.close();
    expect(new HistoryStore(folder).system).toEqual(BICIMAD);
  });

  test("when a newer version wrote it", () => {
    const folder = history();
    const database = new Database(storePath(folder));
    database.exec("PRAGMA file.user_version = 3");
    database.close();
    expectRefusal(folder, failure("STORE_MISMATCH", /newer bicistream/));
  });

  test.each([
    [
      "one bit of a unit has flipped",
      (bytes) => bytes.fill("T", bytes.indexOf("the only"), bytes.indexOf("the only") + 1),
    ],
    ["it is cut short", (bytes) => bytes.subarray(0, 20_000)],
    ["it is no database", (bytes) => bytes.fill("x", 0, 200)],
  ])("when %s", (_, edit) => {
    const folder = history();
    change(folder, edit);
    expectRefusal(folder, failure("STORE_DAMAGED", /is damaged\. It is left as it is/));
  });

  test("when a sink takes it for a cache", () => {
    const folder = history();
    expectRefusal(folder, failure("STORE_MISMATCH", /live history of BiciMAD/), () => new CacheStore(folder, "p", {}));
  });
});

test("a cache serves its own pipeline again, and says when it is built anew for another", () => {
  const [folder, { said, log }] = [scratchFolder(), listening()];
  const holds = (pipeline) => {
    const cache = new CacheStore(folder, pipeline, log);
    const found = cache.store.has("a");
    cache.store.write("a", unit("panes"), PLAIN);
    cache.store.checkpoint();
    cache.close();
    return found;
  };
  expect([holds("first"), holds("first"), holds("second")]).toEqual([false, true, false]);
  expect(said).toEqual([expect.stringMatching(/no store in/), expect.stringMatching(/another pipeline.*built again/)]);
  expect(() => new HistoryStore(folder)).toThrow(failure("STORE_MISMATCH", /belongs to a sink or monitor/));
  expect(existsSync(join(folder, "store.db"))).toBe(true);
});

test("a closed store holds no file open, so its log is gone", () => {
  expect(readdirSync(history()).sort()).toEqual(["lock", "store.db"]);
});

test("a commit asks macOS to put it on the disk itself", () => {
  const database = new Database(storePath(history()));
  expect(database.select("PRAGMA fullfsync")).toEqual([1]);
  database.close();
});

test("a cache that is built again moves away, is still read, and is gone in the end", () => {
  const [folder, { log }] = [scratchFolder(), listening()];
  const cache = new CacheStore(folder, "p", log);
  const old = cache.store;
  old.write("a", unit("not committed"), PLAIN);
  cache.rebuild("is old");
  old.write("b", unit("later"), PLAIN);
  expect([old.read("a"), old.read("b")]).toEqual([unit("not committed"), unit("later")]);
  expect([cache.store.has("a"), cache.store.has("b")]).toEqual([false, false]);
  cache.close();
  expect(readdirSync(folder).sort()).toEqual(["lock", "store.db"]);
});

test("after a crash before such a cache has moved, the next start uses none of it", () => {
  const [folder, { log }] = [scratchFolder(), listening()];
  const cache = new CacheStore(folder, "p", log);
  cache.store.write("a", unit("not committed"), PLAIN);
  writeFileSync(join(folder, "retired"), "a file in the way");
  expect(() => cache.rebuild("is old")).toThrow(failure("STORE_UNWRITABLE", /a file stands/));
  cache.close();
  const next = new CacheStore(folder, "p", log);
  expect(next.store.has("a")).toBe(false);
  next.close();
});

test("a temporary store that fills its disk leaves no file behind", () => {
  const TMPDIR = scratchFolder();
  const program = `import { TemporaryStore } from "./state/store/temporary-store.ts";
    process.on("SIGXFSZ", () => {});
    const store = new TemporaryStore();
    for (let i = 0; i < 100; i++) store.write(String(i), { data: null, blocks: [Buffer.alloc(1e6)] });`;
  const limited = [
    "-c",
    'ulimit -f 4000; exec "$0" --import tsx --input-type module -e "$1"',
    process.execPath,
    program,
  ];
  const { stderr } = spawnSync("sh", limited, { env: { ...process.env, TMPDIR, TSX_DISABLE_CACHE: "1" } });
  expect(String(stderr)).toMatch(/store in the temporary folder: the disk is full/);
  expect(readdirSync(TMPDIR, { recursive: true }).filter((name) => !name.startsWith("tsx"))).toEqual([]);
});

test("without libsql's build for this machine, the error says so", () => {
  const load = Module._load;
  vi.spyOn(Module, "_load").mockImplementation((name, ...rest) =>
    load(name === "libsql" ? "@libsql/no-such-build" : name, ...rest),
  );
  expect(() => new HistoryStore(scratchFolder())).toThrow(
    failure("STORE_UNAVAILABLE", /libsql, which cannot be loaded on \w+-\w+ \(Cannot find module .*no-such-build'\)/),
  );
});

test("a short run never writes to its store, and gives what one with the smallest cache gives", () => {
  const rows = [...someTrips(3, { count: 2000, hours: 40 * 24 }), lastTick()];
  const [large, small] = [new TemporaryStore(), new TemporaryStore()];
  const files = filesOf(core({ store: large, cacheBytes: undefined }).feed(...rows));
  expect(filesOf(core({ store: small, cacheBytes: 0 }).feed(...rows))).toEqual(files);
  expect([large, small].map((store) => store.has("trips/18200"))).toEqual([false, true]);
});

test("a set of texts comes back from its pages with the same ids", () => {
  const texts = times(40_000, (i) => `${i}é`.repeat(1 + (i % 9)));
  const set = new TextSet();
  const ids = set.idsOf(Texts.of(texts));
  expect(set.pages.length).toBeGreaterThan(1);
  const copy = TextSet.fromPages(set.pages);
  expect([...copy.idsOf(Texts.of([...texts, "new"]))]).toEqual([...ids, texts.length + 1]);
});
