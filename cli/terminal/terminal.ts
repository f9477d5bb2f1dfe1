import type { WriteStream } from "node:tty";
import picocolors from "picocolors";

/** Standard error when a person is reading it: lines that scroll, above one status line that is redrawn. */
export class Terminal {
  readonly colors: ReturnType<typeof picocolors.createColors>;
  readonly #stream: WriteStream;
  #status = "";

  constructor(stream: WriteStream) {
    this.#stream = stream;
    this.colors = picocolors.createColors(stream.hasColors());
  }

  get columns(): number {
    return this.#stream.columns || 80;
  }

  /** Users' text must have passed through `printable`. */
  print(text = ""): void {
    this.#stream.write(`${this.#erase()}${text}\n${this.#status}`);
  }

  /** Plain text, cut to fit: a line that wrapped could not be erased. */
  showStatus(text: string): void {
    const erase = this.#erase();
    this.#status = text.slice(0, this.columns - 1);
    this.#stream.write(erase + this.#status);
  }

  clearStatus(): void {
    if (this.#status !== "") this.showStatus("");
  }

  #erase(): string {
    return this.#status === "" ? "" : "\r\x1b[K";
  }
}
