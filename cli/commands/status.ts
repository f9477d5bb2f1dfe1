import { counted, grouped, jsonLine, printable } from "../../domain/text.ts";
import { readStatus } from "../../pipeline/admin/status.ts";
import type { KafkaOptions } from "../../pipeline/options.ts";
import type { Session } from "../session.ts";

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
  for (const { files, records, ended } of found.replays) {
    console.log(
      `Replay of ${printable(files.join(", "))}: ${counted(records, "record")}, ${ended ? "ended" : "unfinished"}.`,
    );
  }
  if (found.done) console.log("All of it is processed.");
}
