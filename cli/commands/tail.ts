import { once } from "node:events";
import { codeOf } from "../../domain/errors.ts";
import { jsonLine } from "../../domain/text.ts";
import { type PublicTopic, readRecords, type TailOptions } from "../../pipeline/admin/tail.ts";
import type { Session } from "../session.ts";

export async function tail(session: Session, options: TailOptions, topic: PublicTopic): Promise<void> {
  const { signal } = session;
  if (options.follow) session.runsUntilStopped();
  // A reader that has had enough, as `head` does, is no failure.
  process.stdout.on("error", (error) => process.exit(codeOf(error) === "EPIPE" ? 0 : 1));
  await readRecords(session, options, topic, async (records) => {
    const lines = records.map((record) => `${jsonLine(record)}\n`).join("");
    if (!process.stdout.write(lines)) await once(process.stdout.setMaxListeners(0), "drain", { signal });
  });
}
