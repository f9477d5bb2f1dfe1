import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { BicistreamError } from "../../domain/errors.ts";

export const MANIFEST = ".bicistream.json";

/** The version of a result folder's layout and files. */
export const FOLDER_FORMAT = 1;

/** The files that bicistream wrote, by group. No other file is ever replaced or removed. */
export type Manifest = Readonly<Record<string, readonly string[]>>;

const OUR_KIND_OF_NAME = /^(?:[\w-]+\/)*[\w-]+\.[a-z]+$/;

export function readManifest(folder: string): Manifest {
  const path = join(folder, MANIFEST);
  if (!existsSync(path)) return {};
  const text = readFileSync(path, "utf8");
  const refusal = (why: string) => new BicistreamError("FOLDER_UNWRITABLE", `${path} ${why}; use another --out.`);
  let stored: { format: number; files: Manifest };
  try {
    stored = JSON.parse(text);
    if (stored.format <= FOLDER_FORMAT && Object.values(stored.files).every(isList)) return stored.files;
  } catch {
    throw refusal("is damaged");
  }
  throw refusal(stored.format > FOLDER_FORMAT ? "was written by a newer bicistream" : "is damaged");
}

const isList = (names: readonly string[]) => names.every((name) => OUR_KIND_OF_NAME.test(name));

export function manifestText(manifest: Manifest): string {
  const files = Object.fromEntries(Object.entries(manifest).map(([group, names]) => [group, names.toSorted()]));
  return `${JSON.stringify({ format: FOLDER_FORMAT, files }, null, 2)}\n`;
}
