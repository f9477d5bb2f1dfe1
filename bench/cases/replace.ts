import { createReadStream, createWriteStream, mkdirSync, readFileSync, type WriteStream } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { finished } from "node:stream/promises";
import { setTimeout as sleep } from "node:timers/promises";
import kafkajs from "kafkajs";
import { entry } from "../../common/collections.ts";
import { topicAgreesWithFiles } from "../../test/chaos/java-checks.ts";
import { readFolder } from "../../test/support/core.ts";
import { streamWithJava } from "../../test/support/java/read.ts";
import { assertAgree } from "../agreement.ts";
import type { Case } from "../findings.ts";
import { bicistream, measure } from "../measure.ts";
import { peakMb } from "../process-tree.ts";
import { serve } from "../serving.ts";

const CORRECTED = 8;

/** Cuts the year into a file for each month. The correction of the ninth lacks one trip in a hundred. */
async function monthsOf(year: string, folder: string) {
  mkdirSync(folder);
  const files = new Map<string, WriteStream>();
  const write = (name: string, line: string) =>
    entry(files, join(folder, `${name}.json`), (path) => createWriteStream(path)).write(`${line}\n`);
  const months: string[] = [];
  let lines = 0;
  for await (const line of createInterface(createReadStream(year))) {
    const month = /"(\d{4}-\d\d)-\d\dT/.exec(line)![1]!;
    // As in EMT's files, a month runs a few hours into the next.
    if (!months.includes(month) && /-\d\dT(0[1-9]|1)/.test(line)) months.push(month);
    const number = Math.max(0, months.length - 1);
    write(String(number), line);
    if (number === CORRECTED && ++lines % 100 !== 0) write("corrected", line);
  }
  await Promise.all([...files.values()].map((file) => finished(file.end())));
  return {
    months: months.map((_, number) => join(folder, `${number}.json`)),
    corrected: join(folder, "corrected.json"),
  };
}

export const replace: Case = {
  title: "Replacing one month of twelve, while the processor and the sink run",
  needsJava: true,
  async run(workspace) {
    const [brokers, { name, out }] = [await workspace.brokers(), workspace.newLane()];
    const { months, corrected } = await monthsOf(await workspace.trips("year"), `${out}-months`);
    const stage = (...args: string[]) => bicistream(...args, "--brokers", brokers, "--name", name);
    for (const month of months) await measure(stage("replay", month));
    await measure(stage("process", "--until-done"));
    await measure(stage("sink", "--out", out, "--until-done"));
    await measure(bicistream("run", ...months.with(CORRECTED, corrected), "--out", `${out}-embedded`));
    const summaryIn = (folder: string) => readFileSync(join(folder, "summary.json"), "utf8");
    const recordsIn = async function* () {
      for (const topic of ["results", "alerts"]) yield* streamWithJava(brokers, `${name}.${topic}`);
    };
    const before = new Map<string | null, { offset: number; value: string }>();
    for await (const { key, offset, value } of recordsIn()) before.set(key, { offset, value: JSON.stringify(value) });

    const processor = await serve(stage("process"), "/healthz", () => true);
    const sink = await serve(stage("sink", "--out", out), "/metrics", (metrics) => metrics.includes("stream_time"));
    // A sink commits its offsets after each publication.
    const admin = new kafkajs.Kafka({ brokers: brokers.split(","), logLevel: 0 }).admin();
    const { groupId } = (await admin.listGroups()).groups.find((group) => group.groupId.startsWith(`${name}.sink`))!;
    const offsets = async () => JSON.stringify(await admin.fetchOffsets({ groupId, topics: [`${name}.panes`] }));
    const earlier = await offsets();
    const isDone = async () => summaryIn(out) === summaryIn(`${out}-embedded`) && (await offsets()) !== earlier;

    const startMs = performance.now();
    const replay = await measure(stage("replay", corrected, "--replace"));
    while (!(await isDone()) && sink.child.exitCode === null) await sleep(100);
    const seconds = (performance.now() - startMs) / 1000;
    const sinkMb = peakMb([sink.child.pid!]);
    await Promise.all([sink.stop(), processor.stop(), admin.disconnect()]);
    if (!(await topicAgreesWithFiles(brokers, name, readFolder(out))))
      throw new Error("The topic and the files disagree");
    assertAgree({ label: "the sink", out }, { label: "embedded", out: `${out}-embedded` });

    let [published, unchanged] = [0, 0];
    for await (const { key, offset, value } of recordsIn()) {
      const old = before.get(key);
      if (old && offset <= old.offset) continue;
      published++;
      if (old?.value === JSON.stringify(value)) unchanged++;
    }
    return {
      figures: [
        { what: "From the command to the new files and topics", value: seconds, unit: " s", atMost: 60 },
        { what: "Of that, `replay --replace`", value: replay.seconds, unit: " s" },
        { what: "Peak memory of the sink", value: sinkMb, unit: " MB" },
        { what: `Records published, for ${before.size} keys`, value: published, unit: "", atLeast: 1 },
        { what: "Unchanged keys among them", value: unchanged, unit: "", atMost: 0 },
      ],
    };
  },
};
