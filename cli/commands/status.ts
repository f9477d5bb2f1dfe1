import { counted, grouped, jsonLine, printable } from "../../common/safe-text.ts";
import { readStatus } from "../../pipeline/admin/status.ts";
import { levelsInWords } from "../../pipeline/options/levels.ts";
import type { KafkaOptions } from "../../pipeline/options/shared.ts";
import type { Session } from "../session.ts";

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
  console.log();
  for (const { files, records, ended, proof, missing } of found.replays) {
    const state = ended ? `ended. ${PROOFS[proof]}` : "unfinished.";
    console.log(`Replay of ${printable(files.join(", "))}: ${counted(records, "record")}, ${state}`);
    for (const place of missing) console.log(`  ${place}`);
  }
  const isWhole = found.replays.every(({ ended, proof }) => ended && (proof === "proven" || proof === "unchecked"));
  if (found.done && isWhole) console.log("All of it is processed.");
  else if (found.partitions.some(({ lag, owner }) => lag > 0 && owner === null))
    console.log('Records are waiting, and no processor has their partition; start "bicistream process".');
}
