// Installs and builds, each only when it is out of date, so that `npm start` and `npm test` work in a fresh clone.
import { execSync } from "node:child_process";
import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";

const changedMs = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
const withContents = (path) =>
  statSync(path, { throwIfNoEntry: false })?.isDirectory()
    ? [path, ...readdirSync(path, { recursive: true }).map((name) => join(path, name))]
    : [path];
// Standard output belongs to the command that follows.
const run = (command) => execSync(command, { stdio: ["ignore", process.stderr, process.stderr] });

if (changedMs("node_modules/.package-lock.json") < changedMs("package-lock.json")) {
  run("npm ci --include=dev --ignore-scripts --no-audit --no-fund");
}
const { include } = JSON.parse(readFileSync("tsconfig.json", "utf8"));
const sources = [...include, "package-lock.json", "scripts"].flatMap(withContents);
if (sources.some((path) => changedMs(path) > changedMs("dist/.built"))) run("npm run --silent build");
