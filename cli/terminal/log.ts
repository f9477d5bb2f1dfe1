import { pino } from "pino";
import type { Log } from "../../common/log.ts";
import { jsonLine, printable } from "../../common/safe-text.ts";
import type { Terminal } from "./terminal.ts";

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
