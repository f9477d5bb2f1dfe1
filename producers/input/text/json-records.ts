import { MOST_NESTING } from "../limits.ts";
import { decode, RAW_BOM } from "./encoding.ts";
import { fieldsOf } from "./fields.ts";
import { damageEnd, objectEnd, parseLeniently, strayEnd, TOO_DEEP } from "./json-bounds.ts";
import { type Cut, lineBreaksIn, type RecordSink, type Splitter, UNFINISHED } from "./records.ts";

export const STRAY_TEXT = "the line is not a JSON object";
const DAMAGED = "the JSON is damaged or cut off";
const NESTED = `the JSON is nested more than ${MOST_NESTING} levels deep`;

/** Brackets and commas mean nothing between records, which makes JSON Lines and a JSON array one format. */
const BETWEEN_RECORDS = " \t,[]\0\x1a";
const COMMENT_OR_FENCE = /^(?:\/\/|#|```)/;

/** The objects of a JSON text: one on each line, pretty-printed, or in an array of any length. */
export class JsonRecords implements Splitter {
  line = 1;
  /** Set if the text ends inside an object. */
  #unfinished: Cut | null = null;
  /** Whether the records are in an array that has not been closed. In JSON Lines, brackets are only damage. */
  #array: "not yet" | "opening" | "open" | "none" = "not yet";

  constructor(private readonly sink: RecordSink) {}

  get cut(): Cut | null {
    if (this.#array !== "open") return this.#unfinished;
    return { line: this.#unfinished?.line ?? this.line, isInferred: false };
  }

  take(raw: string, final: boolean): number {
    let at = 0;
    while (at < raw.length) {
      const character = raw[at]!;
      let end = at + 1;
      if (character === "\n") this.line++;
      else if (character === "{") {
        if (this.#array !== "open") this.#array = this.#array === "opening" ? "open" : "none";
        if (final && raw[at - 1] === "\n") this.#unfinished = null;
        end = this.sink.shortcut?.(raw, at, this.line) ?? at;
        if (end === at) end = this.#object(raw, at, final);
      } else if (raw.startsWith(RAW_BOM, at)) end = at + RAW_BOM.length;
      else if (character === "[" && this.#array === "not yet") this.#array = "opening";
      else if (character === "]" && this.#array !== "none") this.#array = "not yet";
      else if (!BETWEEN_RECORDS.includes(character)) end = this.#stray(raw, at, final);
      if (end === UNFINISHED) break;
      at = end;
    }
    return at;
  }

  #object(raw: string, start: number, final: boolean): number {
    const end = objectEnd(raw, start);
    if (end === UNFINISHED && !final) return UNFINISHED;
    if (end === UNFINISHED) {
      // A line that was written to its end is a bad row. An object that is spread over lines may be cut between them.
      const isSpread = /^\{[ \t]*\n/.test(raw.slice(start));
      if (isSpread || !raw.endsWith("\n")) this.#unfinished ??= { line: this.line, isInferred: false };
    }
    const text = raw.slice(start, Math.max(start, end));
    const value = text && parseLeniently(decode(text));
    if (!value) return this.#skip(raw, start, damageEnd(raw, start, final), end === TOO_DEEP ? NESTED : DAMAGED);
    this.sink.record(fieldsOf(value), this.line, text);
    this.line += lineBreaksIn(text);
    return end;
  }

  #stray(raw: string, start: number, final: boolean): number {
    const end = strayEnd(raw, start, final);
    if (this.#array === "opening" && raw[start] !== "/") this.#array = "not yet";
    return COMMENT_OR_FENCE.test(raw.slice(start, start + 3)) ? end : this.#skip(raw, start, end, STRAY_TEXT);
  }

  #skip(raw: string, start: number, end: number, reason: string): number {
    if (end === UNFINISHED) return end;
    const text = raw.slice(start, end);
    // A damaged last element takes the closing bracket with it.
    if (this.#array === "open" && /\}\s*\]\s*$/.test(text.slice(-100))) this.#array = "not yet";
    this.sink.unreadable(reason, this.line, text);
    this.line += lineBreaksIn(text);
    return end;
  }
}
