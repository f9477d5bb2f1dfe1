import { createInterface } from "node:readline/promises";
import type { WriteStream } from "node:tty";
import picocolors from "picocolors";
import { pino } from "pino";
import type { Log } from "../../common/log.ts";
import { jsonLine, printable } from "../../common/safe-text.ts";
import { codeOf, messageOf, usage } from "../../domain/errors.ts";

/** Standard error when it is a terminal. Printed lines scroll, above a few fixed lines that are redrawn. */
export class Terminal {
  readonly colors: ReturnType<typeof picocolors.createColors>;
  readonly #staying = { status: "", note: "" };
  #drawn = 0;

  constructor(private readonly stream: WriteStream) {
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
    const width = (this.stream.columns || 80) - 1;
    const lines = Object.values(this.#staying).flatMap((line) => (line === "" ? [] : [line.slice(0, width)]));
    const erase = this.#drawn === 0 ? "" : `\r${"\x1b[A".repeat(this.#drawn - 1)}\x1b[J`;
    this.stream.write(erase + scrolling + lines.join("\n"));
    this.#drawn = lines.length;
  }
}

/** Lays out a row of a printed table: a label, and cells that are aligned to the right. The last width repeats. */
export const tableRow =
  (labelWidth: number, ...widths: number[]) =>
  (label: string, cells: readonly string[]): string =>
    label.padEnd(labelWidth) + cells.map((cell, i) => cell.padStart(widths[i] ?? widths.at(-1)!)).join("");

/** Asks before something is removed, and throws unless the answer is yes. */
export async function confirmRemoval(signal: AbortSignal): Promise<void> {
  const lines = createInterface({ input: process.stdin, terminal: false, signal });
  process.stderr.write("Remove all of this for good? [y/N] ");
  const { value: answer = "" } = await lines[Symbol.asyncIterator]().next();
  lines.close();
  if (!process.stdin.isTTY) process.stderr.write("\n");
  if (!/^y(es)?$/i.test(answer.trim())) throw usage("Nothing was removed; answer y, or add --yes.");
}

/**
 * It is not a failure when the program that reads our output closes the pipe, as `head` does. The command continues,
 * because it may still have files to write, and its further output is dropped. Any other error in printing, such as a
 * full disk, loses output that was wanted, so the command fails.
 */
export function outliveReaders(): void {
  process.stderr.on("error", () => {});
  process.stdout.on("error", (error) => {
    if (codeOf(error) === "EPIPE") return;
    process.stderr.write(`error: Cannot write to standard output (${messageOf(error)}).\n`);
    process.exit(1);
  });
}

interface Entry {
  readonly level: number;
  readonly msg?: string;
  readonly err?: { readonly stack?: string };
}

/** Makes a pino logger on standard error. It writes JSON lines, or only their messages if that is a terminal. */
export function makeLog(level: string, terminal: Terminal | null): Log {
  const destination = terminal ? null : pino.destination({ dest: 2, sync: true });
  const write = (line: string) => {
    const entry: Entry = JSON.parse(line);
    if (terminal) terminal.print(sentence(entry, terminal));
    else destination?.write(`${jsonLine(entry)}\n`);
  };
  return pino({ level }, { write });
}

function sentence({ level, msg = "", err }: Entry, { colors }: Terminal): string {
  const { warn = 0, error = 0, info = 0 } = pino.levels.values;
  const text = [msg, ...(err?.stack?.split("\n") ?? [])].map(printable).join("\n");
  if (level >= error) return `${colors.red("error:")} ${text}`;
  if (level >= warn) return `${colors.yellow("warning:")} ${text}`;
  return level >= info ? text : colors.dim(text);
}
