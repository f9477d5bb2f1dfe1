import { BicistreamError } from "../../../domain/errors.ts";
import { MOST_ARCHIVE_DEPTH } from "../limits.ts";
import { type Content, CutOff, Damaged, headOf, upToCut } from "./content.ts";
import type { Spool } from "./disk.ts";
import { isGzip, isZip } from "./signatures.ts";
import type { Skips } from "./skip.ts";

/** Is told of a file that cannot be unpacked, or not to its end. Unless it throws, the next file is tried. */
type OnDamage = (content: Content, error: Damaged) => void;

const refuse: OnDamage = (_, error) => {
  throw error;
};

/** Removes every gzip and zip layer of a file, and yields the contents. A plain file is yielded as it is. */
export async function* unpack(
  content: Content,
  spool: Spool,
  skips: Skips,
  onDamage = refuse,
  depth = 0,
): AsyncGenerator<Content> {
  const inner: Content[] = [];
  try {
    const head = (await headOf(content, 4)).toString("latin1");
    if (!isGzip(head) && !isZip(head)) return yield content;
    if (depth === MOST_ARCHIVE_DEPTH) {
      const message = `${content.name} nests archives more than ${MOST_ARCHIVE_DEPTH} deep. Unpack it first.`;
      throw new BicistreamError("INPUT_LIMIT", message);
    }
    if (isGzip(head)) inner.push((await import("./inflate.ts")).gunzipped(content));
    else {
      const { membersOf } = await import("./zip.ts");
      const file = content.file ?? (await spool.keep(content.name, upToCut(content).bytes()));
      const zip = await membersOf(content, file, skips);
      if (!zip) return yield content;
      inner.push(...zip.members);
      if (zip.isCut) throw new CutOff(content.name);
    }
  } catch (error) {
    if (!(error instanceof Damaged)) throw error;
    onDamage(content, error);
  }
  for (const each of inner) yield* unpack(each, spool, skips, onDamage, depth + 1);
}
