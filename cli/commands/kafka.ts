/** The stages of a pipeline in Kafka, and the commands that look after it. */

import { once } from "node:events";
import { counted, grouped, jsonLine, printable } from "../../common/safe-text.ts";
import {
  adminScript,
  findParts,
  type NeedsOptions,
  needsOf,
  type PublicTopic,
  readRecords,
  readStatus,
  type TailOptions,
} from "../../pipeline/admin/pipelines.ts";
import {
  type MonitorOptions,
  type ProcessOptions,
  runMonitor,
  runProcessor,
  runSink,
  type SinkOptions,
} from "../../pipeline/commands/stages.ts";
import { type KafkaOptions, levelsInWords } from "../../pipeline/options/shared.ts";
import { failOnWarnings, type StrictOptions } from "../../pipeline/outputs/outcome.ts";
import type { Session } from "../session.ts";
import { showSummary } from "../terminal/summary.ts";
import { confirmRemoval } from "../terminal/terminal.ts";

export async function processPartitions(session: Session, options: ProcessOptions): Promise<void> {
  if (!options.untilDone) session.runsUntilStopped();
  await runProcessor(session, options);
}

export async function sink(session: Session, options: SinkOptions & StrictOptions): Promise<void> {
  if (!options.untilDone) session.runsUntilStopped();
  const outcome = await runSink(session, options);
  if (outcome) showSummary(session, outcome, options.out);
  failOnWarnings(options, outcome?.warnings);
}

export async function monitor(session: Session, options: MonitorOptions): Promise<void> {
  session.runsUntilStopped();
  await runMonitor(session, options);
}

const PROOFS = {
  proven: "Proven: the panes count exactly what it sent.",
  unchecked: "Not proven: an earlier release published all or some of it, in a format that cannot be checked.",
  pending: "Not yet proven.",
  missing: "Kafka has lost some of it. Replay the same files again, which sends only what is missing from:",
};

export async function status(session: Session, options: KafkaOptions & { json?: boolean }): Promise<void> {
  const found = await readStatus(session, options);
  if (options.json) return console.log(jsonLine(found));

  const rows = found.partitions.map(({ partition, owner, lag, streamTime }) => [
    String(partition),
    grouped(lag),
    streamTime ?? "-",
    printable(owner ?? "-"),
  ]);
  for (const [partition, lag, time, owner] of [["partition", "lag", "stream time", "owner"], ...rows]) {
    console.log(`${partition?.padStart(9)}  ${lag?.padStart(10)}  ${time?.padEnd(25)}  ${owner}`);
  }
  console.log();
  console.log(`Alert levels: ${levelsInWords(found.levels)}`);
  console.log(`Station list: ${printable(found.stations.join(", ")) || "none"}`);
  console.log(`Filters: ${found.filters ? printable(found.filters.join("; ")) || "none" : "not fixed yet"}`);
  console.log(`Windows: ${found.windows ? printable(found.windows.join(", ")) || "none" : "not fixed yet"}`);
  console.log();
  for (const { files, from, to, trips, readings, replaces, records, ended, proof, missing } of found.replays) {
    const state = ended ? `ended. ${PROOFS[proof]}` : "unfinished.";
    console.log(`Replay of ${printable(files.join(", "))}: ${counted(records, "record")}, ${state}`);
    for (const place of missing) console.log(`  ${place}`);
    const contents = [
      from && `${from} to ${to}`,
      trips && counted(trips, "trip"),
      readings && counted(readings, "reading"),
    ].filter(Boolean);
    if (contents.length > 0) console.log(`  It holds ${contents.join(", ")}.`);
    if (replaces.length > 0)
      console.log(`  It ${proof === "proven" ? "has replaced" : "will replace"} ${printable(replaces.join(", "))}.`);
  }
  const isWhole = found.replays.every(({ ended, proof }) => ended && (proof === "proven" || proof === "unchecked"));
  if (found.done && isWhole) console.log("All of it is processed.");
  else if (found.partitions.some(({ lag, owner }) => lag > 0 && owner === null))
    console.log('Records are waiting, and no processor has their partition; start "bicistream process".');
}

export async function tail(session: Session, options: TailOptions, topic: PublicTopic): Promise<void> {
  const { signal } = session;
  if (options.follow) session.runsUntilStopped();
  // This command only prints, so it ends when the program that reads its output has closed the pipe.
  process.stdout.on("error", () => process.exit());
  await readRecords(session, options, topic, async (records) => {
    const lines = records.map((record) => `${jsonLine(record)}\n`).join("");
    if (!process.stdout.write(lines)) await once(process.stdout.setMaxListeners(0), "drain", { signal });
  });
}

export async function topics(_: Session, options: NeedsOptions & { principal: string; json?: boolean }): Promise<void> {
  const needs = needsOf(options);
  console.log(options.json ? jsonLine(needs) : adminScript(needs, options.principal));
}

export async function reset(session: Session, options: KafkaOptions & { yes?: boolean }): Promise<void> {
  const { name } = options;
  const { topics, groups, remove } = await findParts(session, options);
  if (topics.length + groups.length === 0) return console.log(`There is no pipeline named ${name}.`);

  console.log(`The pipeline ${name} is:`);
  for (const topic of topics) console.log(`  topic ${topic}`);
  for (const group of groups) console.log(`  group ${group}`);
  if (!options.yes) await confirmRemoval(session.signal);
  await remove();
  console.log("Removed. Result folders are left as they are.");
}
