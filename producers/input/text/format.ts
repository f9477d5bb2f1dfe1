import { why } from "../../../messages/warnings/index.ts";
import { type Content, headOf, NotData, UnreadData } from "../containers/content.ts";
import { foreignKind, isFailedDownload } from "../containers/signatures.ts";
import type { Table } from "./csv-row.ts";
import { RAW_BOM, rawText } from "./encoding.ts";
import { JsonRecords } from "./json-records.ts";
import type { Format } from "./records.ts";

const HEAD_LENGTH = 64 * 1024;
const OPENS_AS_JSON = /^[\s[]*\{/;
/** Finds JSON that starts after a comment or a damaged first line. */
const HOLDS_JSON = /^[ \t[]*\{\s*"/m;

/** The first bytes of a file, which are enough to recognise its kind. */
export const startOf = async (content: Content): Promise<string> => (await headOf(content, 512)).toString("latin1");

/** Recognises JSON, or CSV with a header of one of these tables, from the content. Null for any other text. */
export async function formatOf(content: Content, tables: readonly Table[], start: string): Promise<Format | null> {
  const foreign = foreignKind(start);
  if (foreign) throw new UnreadData(foreign, "INPUT_UNREADABLE");
  const head = await headTextOf(content);
  const hasFailed = isFailedDownload(content.name, head);
  if (head.trim() === "") throw hasFailed ? new UnreadData(why("empty")) : new NotData(why("empty"));

  const json: Format = (sink) => new JsonRecords(sink);
  if (OPENS_AS_JSON.test(head)) return json;
  const { csvFormat } = await import("./csv-records.ts");
  const format = csvFormat(head, tables, content.header) ?? (HOLDS_JSON.test(head) ? json : null);
  if (!format && hasFailed) throw new UnreadData("is neither CSV nor JSON");
  return format;
}

/** The start of a file as raw text, without a BOM. */
export async function headTextOf(content: Content): Promise<string> {
  let head = "";
  for await (const raw of rawText(content.bytes(), content.encoding)) {
    head += raw;
    if (head.length >= HEAD_LENGTH) break;
  }
  return head.slice(head.startsWith(RAW_BOM) ? RAW_BOM.length : 0, HEAD_LENGTH);
}
