import { createRequire } from "node:module";
import { dirname, join } from "node:path";

const root = dirname(createRequire(import.meta.url).resolve("bicistream/package.json"));

/** A file of this package, found alike from the source and from a bundle. */
export const assetPath = (path: string): string => join(root, path);
