import { jsonLine } from "../../common/safe-text.ts";
import { adminScript, type NeedsOptions, needsOf } from "../../pipeline/admin/topics.ts";
import type { Session } from "../session.ts";

export async function topics(_: Session, options: NeedsOptions & { principal: string; json?: boolean }): Promise<void> {
  const needs = needsOf(options);
  console.log(options.json ? jsonLine(needs) : adminScript(needs, options.principal));
}
