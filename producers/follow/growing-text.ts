import { MOST_RECORD_BYTES } from "../input/limits.ts";
import { RawText } from "../input/text/encoding.ts";
import { LOOKAHEAD } from "../input/text/json-bounds.ts";
import { RowTooLong, type Splitter } from "../input/text/records.ts";

/**
 * After a damaged line, the JSON reader waits for `LOOKAHEAD` more characters. A quiet source might not send them for
 * hours, so spaces are added.
 */
const PADDING = " ".repeat(LOOKAHEAD + 1);

/** Splits text into records while it is being written. Each record is passed on as soon as it is complete. */
export class GrowingText {
  readonly #text: RawText;
  #pending = "";

  constructor(
    private readonly name: string,
    private readonly splitter: Splitter,
    encoding?: string,
  ) {
    this.#text = new RawText(encoding);
  }

  /** Whether an incomplete record is waiting for more text. */
  get hasRest(): boolean {
    return this.#pending.trim() !== "";
  }

  add(chunk: Buffer): void {
    const piece = this.#text.add(chunk);
    if (piece === "") return;
    const text = this.#pending + piece;
    // Whole lines first, since padding in the middle of a line could end a half-written record.
    const linesEnd = text.lastIndexOf("\n") + 1;
    const taken = Math.min(linesEnd, this.splitter.take(text.slice(0, linesEnd) + PADDING, false));
    const rest = text.slice(taken);
    this.#pending = linesEnd === text.length ? rest : rest.slice(this.splitter.take(rest, false));
    if (this.#pending.length > MOST_RECORD_BYTES) throw new RowTooLong(this.name, this.splitter.line);
  }

  /** Treats the remaining text as complete. */
  end(): void {
    this.splitter.take(this.#pending, true);
    this.#pending = "";
  }
}
