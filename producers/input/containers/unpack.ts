import { BicistreamError } from "../../../domain/errors.ts";
import { MOST_ARCHIVE_DEPTH } from "../limits.ts";
import { type Content, headOf } from "./content.ts";
import { isGzip, isZip } from "./signatures.ts";
import type { Skips } from "./skip.ts";
import type { Spool } from "./spool.ts";

/** Removes every gzip and zip layer of a file, and yields the contents. A plain file is yielded as it is. */
export async function* unpack(content: Content, spool: Spool, skips: Skips, depth = 0): AsyncGenerator<Content> {
  const head = (await headOf(content, 4)).toString("latin1");
  if (!isGzip(head) && !isZip(head)) return yield content;
  if (depth === MOST_ARCHIVE_DEPTH) {
    const message = `${content.name} nests archives more than ${MOST_ARCHIVE_DEPTH} deep. Unpack it first.`;
    throw new BicistreamError("INPUT_LIMIT", message);
  }
  if (isGzip(head)) {
    const { gunzipped } = await import("./inflate.ts");
    return yield* unpack(gunzipped(content), spool, skips, depth + 1);
  }
  const { membersOf } = await import("./zip.ts");
  const file = content.file ?? (await spool.keep(content.name, content.bytes()));
  const members = await membersOf(content, file, skips);
  if (!members) return yield content;
  for (const member of members) yield* unpack(member, spool, skips, depth + 1);
}
