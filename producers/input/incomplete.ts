/** The warning for a file that ends too early. */
import type { Warning } from "../../domain/warning.ts";
import { warning } from "../../messages/warnings/index.ts";

export interface Cut {
  readonly line: number;
  /** True if the only sign of the cut is a last line that has no line break and looks unfinished. */
  readonly isInferred: boolean;
}

/** For a file that was read up to a cut. An archive has no line. */
export const cutOff = (file: string, cut?: Cut): Warning =>
  warning("INCOMPLETE.cut", { file, line: String(cut?.line ?? "none"), isInferred: cut?.isInferred ?? false });
