import { once } from "node:events";
import { jsonLine } from "../../common/safe-text.ts";
import { type PublicTopic, readRecords, type TailOptions } from "../../pipeline/admin/tail.ts";
import type { Session } from "../session.ts";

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
