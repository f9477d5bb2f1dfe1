// Builds dist/: the command, the library with its types, and the browser bundles.
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { buildCommand } from "./build-command.js";
import { checkMessages } from "./check-messages.js";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
const { dependencies, peerDependencies } = JSON.parse(readFileSync("package.json", "utf8"));

// minifySyntax inlines constants, which bundling would otherwise turn into variables.
const forNode = {
  bundle: true,
  minifySyntax: true,
  splitting: true,
  platform: "node",
  format: "esm",
  target: "node20",
};
const forBrowsers = {
  bundle: true,
  minify: true,
  target: "es2022",
  tsconfig: "tsconfig.web.json",
  loader: { ".png": "dataurl", ".svg": "dataurl" },
};
const builds = [
  {
    ...forNode,
    entryPoints: { index: "index.ts", codecs: "api/codecs.ts", testing: "api/testing/index.ts" },
    outdir: "dist/api",
    external: Object.keys({ ...dependencies, ...peerDependencies }),
  },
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
const built = (
  await Promise.all([buildCommand(), ...builds.map((options) => build({ ...options, metafile: true }))])
).flat();
writeFileSync("dist/THIRD-PARTY.txt", licencesOf(built.flatMap(({ metafile }) => Object.keys(metafile.inputs))));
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
