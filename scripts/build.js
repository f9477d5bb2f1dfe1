// Builds dist/: the command, the library with its types, and the browser bundles.
import { execFileSync } from "node:child_process";
import { chmodSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { checkMessages } from "./check-messages.js";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
const dependencies = Object.keys(JSON.parse(readFileSync("package.json", "utf8")).dependencies);
// Most commands need these packages. Unbundled, their several hundred files take longer to load than Node.js itself.
const bundledIntoCommand = [
  "commander",
  "intl-messageformat",
  "papaparse",
  "picocolors",
  "picomatch",
  "pino",
  "rxjs",
  "yauzl",
  "zod",
];

// minifySyntax inlines constants, which bundling would otherwise turn into variables.
const forNode = {
  bundle: true,
  minifySyntax: true,
  splitting: true,
  platform: "node",
  format: "esm",
  target: "node20",
};
const forCommand = {
  ...forNode,
  outdir: "dist/cli",
  entryNames: "[name]",
  external: dependencies.filter((name) => !bundledIntoCommand.includes(name)),
  // Bundled CommonJS still asks for Node.js's own modules with `require`.
  banner: {
    js: 'import { createRequire as requireOf } from "node:module"; const require = requireOf(import.meta.url);',
  },
};
const forBrowsers = {
  bundle: true,
  minify: true,
  target: "es2022",
  tsconfig: "tsconfig.web.json",
  loader: { ".png": "dataurl", ".svg": "dataurl" },
};
const builds = [
  { ...forCommand, entryPoints: ["cli/main.ts", "pipeline/worker.ts"] },
  // The reader thread is built alone. With the others, it would be cut into more shared files and start more slowly.
  { ...forCommand, entryPoints: ["pipeline/reader-thread.ts"], chunkNames: "reader-[hash]" },
  { ...forNode, entryPoints: ["index.ts"], outdir: "dist/api", external: dependencies },
  { ...forBrowsers, entryPoints: ["web/report/main.ts"], outdir: "dist/report" },
  { ...forBrowsers, entryPoints: ["web/dashboard/main.tsx"], outdir: "dist/dashboard" },
  { ...forBrowsers, entryPoints: ["web/driver/main.tsx"], outdir: "dist/driver" },
];

const faults = await checkMessages("messages");
if (faults.length > 0) {
  console.error(faults.join("\n"));
  process.exit(1);
}

rmSync("dist", { recursive: true, force: true });
const built = await Promise.all(builds.map((options) => build({ ...options, metafile: true })));
writeFileSync("dist/THIRD-PARTY.txt", licencesOf(built.flatMap(({ metafile }) => Object.keys(metafile.inputs))));
chmodSync("dist/cli/main.js", 0o755);
execFileSync(process.execPath, ["node_modules/typescript/bin/tsc", "--noCheck"], { stdio: "inherit" });
writeFileSync("dist/.built", "");

/** The licences and notices of the packages that are bundled. */
function licencesOf(inputs) {
  const folders = new Set(inputs.flatMap((path) => /.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []));
  return [...folders]
    .sort()
    .flatMap((folder) =>
      readdirSync(folder)
        .filter((name) => /^(licen[cs]e|notice)(\.|$)/i.test(name))
        .map((name) => `${folder}/${name}`),
    )
    .map((path) => `=== ${path.split("node_modules/").at(-1)}\n\n${readFileSync(path, "utf8")}`)
    .join("\n");
}
