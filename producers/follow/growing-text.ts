import { MOST_RECORD_BYTES } from "../input/limits.ts";
import { RawText } from "../input/text/encoding.ts";
import { LOOKAHEAD } from "../input/text/json-bounds.ts";
import { lineBreaksIn, RowTooLong, type Splitter } from "../input/text/records.ts";

/**
 * After a damaged line, the JSON reader waits for `LOOKAHEAD` more characters. A quiet source might not send them for
 * hours, so spaces are added.
 */
const PADDING = " ".repeat(LOOKAHEAD + 1);

/** A quote that is still open after this long is taken for a mistake. With the wait for a look, that is under a minute. */
const LONGEST_QUOTE_MS = 55_000;
/** A JSON object that is spread over lines is merely half written. */
const SPREAD_OBJECT = /^\{[ \t]*\n/;

/** Splits text into records while it is being written. Each record is passed on as soon as it is complete. */
export class GrowingText {
  readonly #text: RawText;
  #pending = "";
  /** For each line that ends in the pending text, when it was written. */
  #writtenMs: number[] = [];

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

  /** Whether a whole line is waiting for the lines after it, as one with an open quote does. */
  get isWaiting(): boolean {
    return this.#writtenMs.length > 0 && !SPREAD_OBJECT.test(this.#pending);
  }

  get isOverdue(): boolean {
    return this.isWaiting && Date.now() - this.#writtenMs[0]! >= LONGEST_QUOTE_MS;
  }

  /** `writtenMs` is a time by which all the text so far had been written. */
  add(chunk: Buffer, writtenMs = Date.now()): void {
    const piece = this.#text.add(chunk);
    if (piece !== "") this.#split(this.#pending + piece);
    const times = [
      ...this.#writtenMs.map((ms) => Math.min(ms, writtenMs)),
      ...Array(lineBreaksIn(piece)).fill(writtenMs),
    ];
    this.#writtenMs = times.slice(times.length - lineBreaksIn(this.#pending));
  }

  /** Rejects each line that has waited too long, and goes on with the lines after it. */
  giveUpQuotes(): void {
    while (this.isOverdue) {
      const end = this.#pending.indexOf("\n") + 1;
      this.splitter.take(this.#pending.slice(0, end), true);
      this.#split(this.#pending.slice(end));
      this.#writtenMs.splice(0, this.#writtenMs.length - lineBreaksIn(this.#pending));
    }
  }

  /** Treats the remaining text as complete. */
  end(): void {
    this.splitter.take(this.#pending, true);
    [this.#pending, this.#writtenMs] = ["", []];
  }

  #split(text: string): void {
    // Whole lines first, since padding in the middle of a line could end a half-written record.
    const linesEnd = text.lastIndexOf("\n") + 1;
    const taken = Math.min(linesEnd, this.splitter.take(text.slice(0, linesEnd) + PADDING, false));
    const rest = text.slice(taken);
    this.#pending = linesEnd === text.length ? rest : rest.slice(this.splitter.take(rest, false));
    if (this.#pending.length > MOST_RECORD_BYTES) throw new RowTooLong(this.name, this.splitter.line);
  }
}
