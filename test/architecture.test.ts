import { readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import { expect, test } from "vitest";

const SHARED = ["domain/", "schemas/", "analyses/", "dispatch/", "kafka/", "control/"];

const STAGES = ["producers/", "processors/", "state/", "sinks/", "monitor/"];

/** What each folder may import besides itself. */
const MAY_IMPORT = {
  domain: [],
  schemas: ["domain/"],
  analyses: ["domain/"],
  dispatch: ["domain/"],
  kafka: ["domain/"],
  messages: ["domain/"],
  control: SHARED,
  producers: SHARED,
  processors: SHARED,
  state: SHARED,
  sinks: [...SHARED, "messages/", "state/totals.ts"],
  monitor: [...SHARED, "messages/", "state/totals.ts"],
  pipeline: [...SHARED, ...STAGES],
  web: ["domain/", "dispatch/", "messages/", "monitor/protocol.ts", "monitor/fleet/protocol.ts", "sinks/report/"],
  cli: ["domain/", "dispatch/", "pipeline/"],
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
