import { findParts } from "../../pipeline/admin/reset.ts";
import type { KafkaOptions } from "../../pipeline/options/shared.ts";
import type { Session } from "../session.ts";
import { confirmRemoval } from "../terminal/confirm.ts";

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
