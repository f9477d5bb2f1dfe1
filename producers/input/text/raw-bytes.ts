/** There is room for the longest step of a fast path after the text, so that none has to watch the length. */
const PADDING_BYTES = 128;
const NEWLINE = 0x0a;

/** A copy of raw text as bytes, which the fast paths can read four at a time. A line break follows the text. */
export class RawBytes {
  raw = "";
  view: DataView = new DataView(new ArrayBuffer(PADDING_BYTES));
  bytes: Buffer = Buffer.from(this.view.buffer);

  load(raw: string): void {
    if (this.bytes.length < raw.length + PADDING_BYTES) {
      this.view = new DataView(new ArrayBuffer(2 * raw.length + PADDING_BYTES));
      this.bytes = Buffer.from(this.view.buffer);
    }
    this.raw = raw;
    this.bytes[this.bytes.write(raw, "latin1")] = NEWLINE;
  }
}
