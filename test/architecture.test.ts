import { readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import { expect, test } from "vitest";

const BASE = ["common/", "domain/"];
/** The parts of `vans/` that read no clock, and do no input or output. */
const PURE_VANS = ["vans/plan/", "vans/policy/", "vans/trial/"];
const PURE = [...BASE, "forecast/", ...PURE_VANS];
const SHARED = [...PURE, "schemas/", "analyses/", "kafka/", "control/"];
const READERS = [...SHARED, "messages/", "state/totals.ts"];
const STAGES = ["producers/", "processors/", "state/", "sinks/", "monitor/", "vans/"];

/** What each folder may import besides itself. */
const MAY_IMPORT = {
  common: [],
  domain: ["common/"],
  schemas: BASE,
  analyses: BASE,
  forecast: BASE,
  kafka: BASE,
  messages: BASE,
  "vans/plan": PURE,
  "vans/policy": PURE,
  "vans/trial": PURE,
  "vans/live": [...READERS, "monitor/", "state/store/"],
  "vans/files": [...READERS, "producers/", "sinks/"],
  control: SHARED,
  producers: [...SHARED, "state/store/", "messages/warnings/", "messages/data/"],
  processors: SHARED,
  state: SHARED,
  sinks: [...READERS, "state/panes/", "state/store/temporary-store.ts", "vans/files/route-sheets.ts"],
  monitor: [...READERS, "vans/live/"],
  pipeline: [...SHARED, ...STAGES, "messages/warnings/", "messages/data/", "messages/filters/"],
  api: [...SHARED, ...STAGES, "pipeline/"],
  web: [...PURE, "messages/", "monitor/protocol.ts", "vans/live/protocol.ts", "sinks/report/"],
  cli: [...PURE, "pipeline/", "producers/simulation/"],
};

const importsIn = (folder) =>
  readdirSync(folder, { recursive: true })
    .map((name) => `${folder}/${name}`.replaceAll("\\", "/"))
    .filter((file) => /\.tsx?$/.test(file))
    .flatMap((file) =>
      Array.from(
        readFileSync(file, "utf8").matchAll(/(?:from |import |import\(|require\()["`]([^"`]+)/g),
        ([, target]) => ({
          file,
          target: target.startsWith(".") ? posix.join(posix.dirname(file), target) : `package ${target}`,
        }),
      ),
    );

test.each(Object.entries(MAY_IMPORT))("%s imports only %j", (folder, allowed) => {
  const ours = importsIn(folder).filter(({ target }) => !target.startsWith("package "));
  expect(ours.length).toBeGreaterThan(0);
  expect(ours.filter(({ target }) => ![`${folder}/`, ...allowed].some((prefix) => target.startsWith(prefix)))).toEqual(
    [],
  );
});

test.each([
  ["kafkajs", "kafka"],
  ["avsc", "schemas"],
])("only one folder knows %s", (library, home) => {
  const knows = (folder) => importsIn(folder).some(({ target }) => target.startsWith(`package ${library}`));
  expect(Object.keys(MAY_IMPORT).filter(knows)).toEqual([home]);
});

test("a replay with no broker loads neither kafkajs nor avsc, which would add a quarter to its start", () => {
  const loaded = new Set(
    ["transports/embedded", "sources/files", "outputs/outputs", "outputs/outcome"].map((name) => `pipeline/${name}.ts`),
  );
  for (const file of loaded) {
    const text = file.endsWith(".ts") ? readFileSync(file, "utf8") : "";
    for (const [, target] of text.matchAll(/^import (?!type )[^;]*"([^"]+)";/gm))
      loaded.add(target.startsWith(".") ? posix.join(posix.dirname(file), target) : target);
  }
  expect(loaded).toContain("state/fold.ts");
  expect([...loaded].filter((name) => /^(kafka|avsc|schemas\/schema)/.test(name))).toEqual([]);
});

test("what reads a fold turns keys into ids with the fold's dictionary, and not with that of trips on their way", () => {
  const readers = ["state", "sinks", "monitor", "vans/live", "analyses/tables", "pipeline/outputs", "api"];
  const files = new Set(readers.flatMap(importsIn).map(({ file }) => file));
  expect(
    [...files].filter((file) => /\b(TRIP_KEYS|stationKey|stationIdOf)\b/.test(readFileSync(file, "utf8"))),
  ).toEqual([]);
});

test("no files import each other in a circle, not even for types", () => {
  const imports = Object.keys(MAY_IMPORT).flatMap(importsIn);
  const [circles, done] = [[], new Set()];
  const visit = (path) => {
    const file = path.at(-1);
    if (path.indexOf(file) < path.length - 1) circles.push(path.slice(path.indexOf(file)).join(" → "));
    else if (!done.has(file)) {
      for (const { target } of imports.filter((one) => one.file === file)) visit([...path, target]);
      done.add(file);
    }
  };
  for (const { file } of imports) visit([file]);
  expect(circles).toEqual([]);
});
