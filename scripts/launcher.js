#!/usr/bin/env node
// Runs the script that has this file's name, with its code cache. See scripts/build-command.js.
import { createRequire } from "node:module";

// `import` would also load the parts of Node.js's modules that `require` leaves until they are used.
const require = createRequire(import.meta.url);
const { readdirSync, readFileSync } = require("node:fs");
const { basename, dirname, join } = require("node:path");
const { fileURLToPath } = require("node:url");
const { Script } = require("node:vm");

const launcher = fileURLToPath(import.meta.url);
const folder = dirname(launcher);
const packageFiles = readdirSync(join(folder, "packages"));
const packages = new Map();

/** Returns what the script exports. If another version of Node.js made the cache, V8 just ignores it. */
function run(name) {
  const filename = join(folder, `${name}.script`);
  const cachedData = readFileSync(join(folder, `${name}.cache`));
  const script = new Script(readFileSync(filename, "utf8"), { filename, cachedData });
  const exported = {};
  script.runInThisContext()(exported, load, (path) => import(path), import.meta.url);
  return exported;
}

function load(path) {
  const [name] = path.split("/");
  if (!packageFiles.includes(`${name}.script`)) return require(path);
  if (!packages.has(name)) packages.set(name, run(`packages/${name}`));
  return packages.get(name)[path]();
}

run(basename(launcher, ".js"));
