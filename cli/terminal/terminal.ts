import type { WriteStream } from "node:tty";
import picocolors from "picocolors";

/** Standard error when it is a terminal. Printed lines scroll, above a few fixed lines that are redrawn. */
export class Terminal {
  readonly colors: ReturnType<typeof picocolors.createColors>;
  readonly #stream: WriteStream;
  readonly #staying = { status: "", note: "" };
  #drawn = 0;

  constructor(stream: WriteStream) {
    this.#stream = stream;
    this.colors = picocolors.createColors(stream.hasColors());
  }

  /** Users' text must have passed through `printable`. */
  print(text = ""): void {
    this.#redraw(`${text}\n`);
  }

  /** The progress bar. Empty text removes it. */
  showStatus(text: string): void {
    this.#staying.status = text;
    this.#redraw("");
  }

  /** A line that must not scroll away, such as the dashboard's address. */
  showNote(text: string): void {
    this.#staying.note = text;
    this.#redraw("");
  }

  #redraw(scrolling: string): void {
    // Fixed lines are cut to the terminal's width, since a line that wrapped could not be erased.
    const width = (this.#stream.columns || 80) - 1;
    const lines = Object.values(this.#staying).flatMap((line) => (line === "" ? [] : [line.slice(0, width)]));
    const erase = this.#drawn === 0 ? "" : `\r${"\x1b[A".repeat(this.#drawn - 1)}\x1b[J`;
    this.#stream.write(erase + scrolling + lines.join("\n"));
    this.#drawn = lines.length;
  }
}
