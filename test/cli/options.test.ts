import { expect, test } from "vitest";
import { makeProgram } from "../../cli/program.ts";
import * as value from "../../pipeline/options/values.ts";
import { bicistream } from "../support/cli.ts";

test.each([
  ["speed", "3600x", 3600],
  ["speed", " MAX ", Infinity],
  ["speed", "43,200", 43_200],
  ["speed", "0,5", 0.5],
  ["season", "Fall", "autumn"],
  ["season", "otoño", "autumn"],
  ["stationIds", "135, 64 - 66 7", [7, 64, 65, 66, 135]],
  ["userTypes", "Staff, 1,", [1, 3]],
  ["ageRanges", "3–5", [3, 4, 5]],
  ["brokers", "PLAINTEXT://a:1, b [::1]:3", ["a:1", "b:9092", "[::1]:3"]],
])("%s reads %j", (kind, text, expected) => {
  expect({ ...value }[kind](text)).toEqual(expected);
});

test.each([
  [["--season", "monsoon"], /spring, summer, autumn or winter/],
  [["--age", "25"], /3 \(19–26\)/],
  [["--user-type", "tourist"], /2 occasional/],
  [["--origin", "9-1"], /such as 64-91,135/],
  [["--speed", "0"], /"max"/],
  [["--from", "2020-02-31"], /real date/],
  [["--from", "2020-02-02", "--to", "2020-02-01"], /--from is later than --to/],
  [["--time-zone", "Madrid"], /Europe\/Madrid/],
  [["--district", "Retiro"], /needs --stations/],
  [["--low-at", "9"], /must be above --low-at/],
  [["--sped", "1"], /Did you mean --speed/],
])("%j is wrong usage, and the answer names what is right", async (args, advice) => {
  expect(await bicistream(["run", "unread.json", ...args])).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(advice),
  });
});

test("every command's help has an example that the command accepts", () => {
  const names = makeProgram().commands.map((command) => command.name());
  expect(names).toHaveLength(17);
  for (const name of names) {
    let help = "";
    const command = makeProgram().commands.find((other) => other.name() === name);
    command.configureOutput({ writeOut: (text) => (help += text) }).outputHelp();
    const examples = [...help.matchAll(new RegExp(`^  bicistream ${name} (.*)$`, "gm"))].map(([, args]) =>
      args.replace(/ > \S+$/, "").split(" "),
    );
    let accepted = 0;
    for (const args of examples) command.action(() => void accepted++).parse(args, { from: "user" });
    expect([name, accepted]).toEqual([name, Math.max(1, examples.length)]);
  }
});
