import { createInterface } from "node:readline/promises";
import { BicistreamError } from "../../domain/errors.ts";
import { findParts } from "../../pipeline/admin/reset.ts";
import type { KafkaOptions } from "../../pipeline/options.ts";
import type { Session } from "../session.ts";

export async function reset(session: Session, options: KafkaOptions & { yes?: boolean }): Promise<void> {
  const { name } = options;
  const { topics, groups, remove } = await findParts(session, options);
  if (topics.length + groups.length === 0) return console.log(`There is no pipeline named ${name}.`);

  console.log(`The pipeline ${name} is:`);
  for (const topic of topics) console.log(`  topic ${topic}`);
  for (const group of groups) console.log(`  group ${group}`);
  if (!options.yes) await confirm(session.signal);
  await remove();
  console.log("Removed. Result folders are left as they are.");
}

async function confirm(signal: AbortSignal): Promise<void> {
  const lines = createInterface({ input: process.stdin, terminal: false, signal });
  process.stderr.write("Remove all of this for good? [y/N] ");
  const { value: answer = "" } = await lines[Symbol.asyncIterator]().next();
  lines.close();
  if (!process.stdin.isTTY) process.stderr.write("\n");
  if (!/^y(es)?$/i.test(answer.trim()))
    throw new BicistreamError("USAGE", "Nothing was removed; answer y, or add --yes.");
}
