/** The warnings that make a run incomplete. `sinks/report/warnings.ts` retells these sentences in other languages. */
import type { Warning } from "../../domain/warning.ts";

export interface Cut {
  readonly line: number;
  /** True if the only sign of the cut is a last line that has no line break and looks unfinished. */
  readonly isInferred: boolean;
}

/** For a file that was read up to a cut. An archive has no line. */
export function cutOff(name: string, cut?: Cut): Warning {
  const what = `${name} is cut off${cut ? ` at line ${cut.line}` : ""}, and the rest of it is missing. Get a whole copy.`;
  return {
    code: "INCOMPLETE",
    message: cut?.isInferred ? `${what} If it is whole, add a line break at its end.` : what,
  };
}

/** For a file of which nothing was read. `why` is worded to follow the file's name. */
export const unread = (name: string, why: string): Warning => ({
  code: "INCOMPLETE",
  message: `${name} is missing from the results, because it ${why}. Put a readable copy in its place, or leave it out with --skip "${name}".`,
});
