import { createRequire } from "node:module";
import { dirname, join } from "node:path";

const root = dirname(createRequire(import.meta.url).resolve("bicistream/package.json"));

/** The path of a file in this package. It works both when the source runs and when a bundle runs. */
export const assetPath = (path: string): string => join(root, path);
