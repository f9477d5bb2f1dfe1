// Builds the command, its worker process and its reader thread into dist/cli/.
//
// Each is one CommonJS script, stored with V8's code cache, which spares V8 its first pass through the text. Finding,
// reading and parsing some hundred modules at each start would take longer than counting a small file. Node.js 20 keeps
// no code cache by itself, so `launcher.js` loads ours.

import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename } from "node:path";
import { setFlagsFromString } from "node:v8";
import { Script } from "node:vm";
import { build } from "esbuild";

const ENTRY_POINTS = ["cli/main.ts", "pipeline/transports/worker.ts", "pipeline/sources/reader-thread.ts"];
/** Large packages that many runs do not need. Each gets a script of its own, which is loaded when it is first used. */
const APART = [
  "avsc",
  "chardet",
  "express",
  "hyparquet",
  "hyparquet-compressors",
  "hyparquet-writer",
  "iconv-lite",
  "kafkajs",
  "moment-timezone",
  "prom-client",
  "zod",
];
/** These are loaded from node_modules, since they hold data or WebAssembly. */
const UNBUNDLED = ["highs", "@photostructure/tz-lookup", "undici"];

/** esbuild leaves alone the calls of a `require` that a module makes for itself. Without that line, it follows them. */
const followRequires = {
  name: "follow-requires",
  setup: (bundler) =>
    bundler.onLoad({ filter: /\.ts$/ }, ({ path }) => ({
      contents: readFileSync(path, "utf8").replace("const require = createRequire(import.meta.url);", ""),
      loader: "ts",
    })),
};

/** Returns esbuild's results. */
export async function buildCommand() {
  mkdirSync("dist/cli/packages", { recursive: true });
  const ours = await Promise.all(ENTRY_POINTS.map(buildEntryPoint));
  const imported = ours.flatMap(({ metafile }) => Object.values(metafile.outputs).flatMap(({ imports }) => imports));
  const paths = [...new Set(imported.map(({ path }) => path))];
  const packages = APART.map((name) =>
    buildPackage(
      name,
      paths.filter((path) => path.split("/")[0] === name),
    ),
  );
  return [...ours, ...(await Promise.all(packages))];
}

function buildEntryPoint(entryPoint) {
  const name = basename(entryPoint, ".ts");
  writeFileSync(`dist/cli/${name}.js`, readFileSync("scripts/launcher.js"), { mode: 0o755 });
  return buildScript(name, {
    entryPoints: [entryPoint],
    external: [...APART, ...UNBUNDLED],
    // The ES modules of rxjs let esbuild leave out the operators that we do not use.
    alias: { rxjs: "./node_modules/rxjs/dist/esm/index.js" },
    plugins: [followRequires],
  });
}

/** The script exports a function for each of the package's files that we import. */
function buildPackage(name, paths) {
  const loaders = paths.map((path) => `exports["${path}"] = () => require("${path}");`);
  return buildScript(`packages/${name}`, { stdin: { contents: loaders.join("\n"), resolveDir: "." } });
}

async function buildScript(name, options) {
  const built = await build({
    ...options,
    bundle: true,
    // This inlines constants, which bundling would otherwise turn into variables. Names stay, for stack traces.
    minifySyntax: true,
    minifyWhitespace: true,
    lineLimit: 200,
    platform: "node",
    format: "cjs",
    target: "node20",
    define: { "import.meta.url": "launcherUrl" },
    metafile: true,
    write: false,
  });
  // A script that was loaded with a code cache cannot use `import()` itself, so the launcher lends it its own.
  const body = built.outputFiles[0].text.replace(/\bawait\s+import\(/g, "await importModule(");
  const source = `(function (exports, require, importModule, launcherUrl) {${body}\n})`;
  writeFileSync(`dist/cli/${name}.script`, source);
  writeFileSync(`dist/cli/${name}.cache`, codeCacheOf(source, name));
  return built;
}

/**
 * V8 compiles a function only when it is first called, and so would cache almost none. A run calls many of our own
 * functions, but few of a package's. The flag is set back first, since V8 refuses a cache that was made under other flags.
 */
function codeCacheOf(source, name) {
  if (!name.startsWith("packages/")) setFlagsFromString("--no-lazy");
  const script = new Script(source, { filename: `dist/cli/${name}.script` });
  setFlagsFromString("--lazy");
  return script.createCachedData();
}
