import { BicistreamError } from "../domain/errors.ts";
import { counted } from "../domain/text.ts";
import type { Warning } from "../domain/warning.ts";

export interface StrictOptions {
  readonly strict?: boolean;
}

/** Call this last, so that the results are already written and the user can see what the warnings are about. */
export function failIfStrict({ strict }: StrictOptions, warnings: readonly Warning[] = []): void {
  if (!strict || warnings.length === 0) return;
  const codes = [...new Set(warnings.map(({ code }) => code))].join(", ");
  const message = `The work is done, but --strict fails it for ${counted(warnings.length, "warning")} (${codes}).`;
  throw new BicistreamError("STRICT", message);
}
