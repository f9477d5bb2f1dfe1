import { type Content, NotData } from "../input/containers/content.ts";
import { Spool } from "../input/containers/disk.ts";
import { isGzip, isParquet, isZip } from "../input/containers/signatures.ts";
import { MOST_ROWS_BEFORE_DATA } from "../input/limits.ts";
import { NO_DATA, recognise } from "../input/recognise.ts";
import { examine } from "../input/source.ts";
import { startOf } from "../input/text/format.ts";
import type { NewRecords } from "./cursor.ts";
import { GrowingText } from "./growing-text.ts";
import type { HeldRows } from "./held-rows.ts";
import { Interpreter } from "./interpreter.ts";
import type { Found } from "./step.ts";

/** Text that is longer than this, and still not recognised, is no half-written header. */
const MOST_WAITING_BYTES = 64 * 1024;

/** Such a file cannot be read while it grows. */
export const isPacked = (start: string): boolean => isGzip(start) || isZip(start) || isParquet(start);

interface ReadingStart {
  readonly held: HeldRows;
  readonly scope: string;
  readonly records: NewRecords;
  /** Neither this file nor another of its scope will get more rows. */
  readonly hasEnded?: boolean;
}

export type TripReading = Awaited<ReturnType<typeof beginReading>>;
export type GrowingReading = Awaited<ReturnType<typeof beginGrowing>>;

/** Begins to read a file from its start. Throws `NotData` for a file that cannot be used, or not yet. */
export async function beginReading(
  content: Content,
  { held, scope, records, hasEnded }: ReadingStart,
  spool = new Spool(),
) {
  const { name } = content;
  const { options } = held;
  const header = held.interpretationOf(scope)?.evidence.header;
  const file = await recognise({ ...content, encoding: options.encoding, header }, options.layouts, spool);
  const { evidence } = await examine(name, file, options.calendar, options);
  evidence.header = file.format?.header ?? null;
  const layout = file.kind === "table" ? file : "first record";
  const interpreter = new Interpreter(name, options, { evidence, witnessed: evidence.records, layout, hasEnded });
  return {
    records,
    file,
    interpreter,

    /** Reads the records that have been split off, and passes them to `records`. */
    read(): void {
      held.requireRoom();
      interpreter.read(held.interpretationOf(scope), records.add);
      if (records.leading.length > MOST_ROWS_BEFORE_DATA) throw new NotData(this.doubt ?? NO_DATA);
    },

    /** Moves the cursor past the new records, and returns those that count from now on. */
    take(how?: Parameters<NewRecords["take"]>[0]): Found[] {
      const isData = records.name !== null || evidence.header !== null;
      return isData ? held.pass(scope, interpreter.interpretation, records.take(how)) : [];
    },

    /** Why the file has given nothing, if it has only bad rows so far. It is worded to follow the file's name. */
    get doubt(): string | null {
      const [first] = records.leading[0]?.rows ?? [];
      return first?.kind === "rejection" ? `${NO_DATA} (line ${first.line}: ${first.reason})` : null;
    },
  };
}

/**
 * `content` is the text so far. The caller must then add all of it to `text`, from its start. Null if it is no data, but
 * may become so, because its first line or its header is not complete yet.
 */
export async function beginGrowing(content: Content, start: ReadingStart) {
  // A half-written last line is no evidence, so it is taken for cut off.
  const trips = await beginReading({ ...content, isCut: true }, start).catch(async (error: unknown) => {
    const hasLine = /[^\s[].*[\r\n]/.test(await startOf(content)) || content.weightBytes > MOST_WAITING_BYTES;
    if (hasLine || !(error instanceof NotData)) throw error;
  });
  if (!trips?.file.format || trips.file.format.endsInHeader) return null;
  const text = new GrowingText(content.name, trips.file.format(trips.interpreter), start.held.options.encoding);
  /** Until then, more text may show another format, so it must be opened again when it has grown. */
  const hasBegun = () => trips.records.name !== null || text.isWaiting;
  return Object.assign(trips, { text, hasBegun });
}

/**
 * The content after its leading NUL bytes. A writer that does not append keeps its offset when its file is truncated,
 * and so leaves such a hole.
 */
export async function withoutHole(content: Content): Promise<Content & { readonly holeBytes: number }> {
  let holeBytes = 0;
  for await (const chunk of content.bytes()) {
    const at = chunk.findIndex((byte) => byte !== 0);
    holeBytes += at < 0 ? chunk.length : at;
    // In big-endian UTF-16, the text itself begins with a NUL.
    if (at >= 0 && holeBytes % 2 === 1 && chunk[at + 1] === 0) holeBytes--;
    if (at >= 0) break;
  }
  async function* bytes() {
    let left = holeBytes;
    for await (const chunk of content.bytes()) {
      if (left < chunk.length) yield chunk.subarray(Math.max(0, left));
      left -= chunk.length;
    }
  }
  return { ...content, weightBytes: content.weightBytes - holeBytes, holeBytes, bytes };
}
