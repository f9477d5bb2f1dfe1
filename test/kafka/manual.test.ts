/**
 * Runs the commands in the `console` blocks of the README and docs/tasks/, and compares what they print with the page.
 * There, `…` stands for any text, or alone on a line for any lines. A last line of `^C` stops a command that
 * would run for ever.
 */
import { spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { afterAll, expect, onTestFinished, test } from "vitest";
import { serveFeed } from "../../api/testing/index.ts";
import { brokers, describeWithBroker } from "../support/broker/suite.ts";
import { cleanUp, MAIN, scratchFolder, until } from "../support/cli.ts";

const MADRID = "https://madrid.publicbikesystem.net/customer/gbfs/v3.0/gbfs.json";
const AS_TERMINAL = new URL("../support/as-terminal.js", import.meta.url);

afterAll(cleanUp);

function stepsOf(page: string) {
  const blocks = [...page.matchAll(/^```console\n(.*?)^```/gms)].map(([, block]) => block);
  return blocks.flatMap((block) => block.split(/^\$ /m).slice(1)).map((step) => step.trimEnd().split("\n"));
}

function patternOf(lines: string[]) {
  const escaped = (line) => line.replace(/[.*+?^${}()|[\]\\]/g, "\\$&").replaceAll("…", ".*");
  return lines.map((line) => (line === "…" ? "(?:.*\\n)*" : `${escaped(line)}\\n`)).join("");
}

/** What stays on the screen, without the lines that were drawn and erased again. */
function screenOf(output: string) {
  const [first, ...redrawn] = output.split("\r");
  const screen = redrawn.reduce((lines, part) => {
    const [, ups = "", text = part] = /^((?:.\[A)*).\[J(.*)$/s.exec(part) ?? [];
    return [...lines.slice(0, -1 - ups.length / 3), ...text.split("\n")];
  }, first.split("\n"));
  return `${screen.join("\n").replace(/^\n+/, "").trimEnd()}\n`.replace(/^\n$/, "");
}

async function follow(name: string, replacements: Record<string, string> = {}) {
  let page = readFileSync(new URL(`../../${name}.md`, import.meta.url), "utf8");
  for (const [written, used] of Object.entries(replacements)) page = page.replaceAll(written, used);
  const [cwd, bin] = [scratchFolder(), scratchFolder()];
  const script = `#!/bin/sh\nexec "${process.execPath}" --import "${AS_TERMINAL}" "${MAIN}" "$@"\n`;
  writeFileSync(join(bin, "bicistream"), script, { mode: 0o755 });
  const env = { PATH: bin + delimiter + process.env.PATH, HOME: cwd, LC_ALL: "C" };

  const steps = stepsOf(page);
  expect(steps.length).toBeGreaterThan(1);
  for (const [command, ...printed] of steps) {
    const isStopped = printed.at(-1) === "^C";
    const child = spawn("sh", ["-c", `exec 2>&1; ${isStopped ? "exec" : ""} ${command}`], { cwd, env });
    onTestFinished(() => void child.kill("SIGKILL"));
    const closed = once(child, "close");
    let output = "";
    child.stdout.setEncoding("utf8").on("data", (text) => (output += text));
    if (isStopped) {
      const pattern = new RegExp(`^${patternOf(printed.slice(0, -1))}`);
      await until(`${command} prints its lines`, () => expect(screenOf(output)).toMatch(pattern) ?? true);
      child.kill("SIGINT");
    }
    expect((await closed)[0], `${command}\n${output}`).toBe(0);
    if (!isStopped) expect(screenOf(output), command).toMatch(new RegExp(`^${patternOf(printed)}$`));
  }
}

test("the window and the alert in the README are true", () => follow("README", { "npm start --": "bicistream" }));

test("the page on analysing a month is true", () => follow("docs/tasks/analyse-a-month"));

test("the page on sending vans is true", () => follow("docs/tasks/send-vans"));

test("the page on watching a city is true of a feed on this machine", async () => {
  const feed = await serveFeed({ stations: [{ id: "1", bikes: 0 }] });
  onTestFinished(() => feed.close());
  await follow("docs/tasks/watch-a-city", { [MADRID]: `${feed.url} --port 0`, ":8340": ":…" });
});

describeWithBroker("with a broker", () => {
  test("the page on running on Kafka is true", () =>
    follow("docs/tasks/run-on-kafka", { "localhost:9092": brokers, september: `test-${randomUUID().slice(0, 8)}` }));
});
