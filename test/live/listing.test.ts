import fs from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import { basename, join } from "node:path";
import { afterAll, expect, onTestFinished, test, vi } from "vitest";
import { listed } from "../../producers/follow/listing.ts";
import { cleanUp, scratchFolder } from "../support/cli.ts";
import { seeded } from "../support/trips.ts";

afterAll(cleanUp);

test("files and folders whose ids are as large as NTFS's, and next to each other, are told apart", () => {
  const folder = scratchFolder();
  const ids = { a: 2n ** 60n, b: 2n ** 60n + 1n, "1.csv": 2n ** 60n + 2n, "2.csv": 2n ** 60n + 3n };
  for (const path of ["a/1.csv", "b/2.csv"]) {
    fs.mkdirSync(join(folder, path, ".."));
    fs.writeFileSync(join(folder, path), "");
  }
  const { statSync } = fs;
  const spy = vi.spyOn(fs, "statSync").mockImplementation((path, options) => {
    const ino = ids[basename(path)] ?? 1n;
    return Object.assign(statSync(path, options), { ino: options?.bigint ? ino : Number(ino) });
  });
  syncBuiltinESMExports();
  onTestFinished(() => void [spy.mockRestore(), syncBuiltinESMExports()]);
  expect(new Set(listed(folder).map(({ identity }) => identity)).size).toBe(2);
});

test("a file's stamp is the one that earlier positions hold", () => {
  const [path, { next }] = [join(scratchFolder(), "trips.csv"), seeded(1)];
  fs.writeFileSync(path, "rows");
  for (let i = 0; i < 200; i++) {
    const { ino, size, mtimeMs, mode } = fs.statSync(path);
    expect(listed(path)[0].stamp).toBe([ino, size, mtimeMs, mode].join());
    fs.utimesSync(path, 0, 2e9 * next());
  }
});
