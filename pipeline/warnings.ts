import { counted } from "../common/safe-text.ts";
import { BicistreamError } from "../domain/errors.ts";
import { lackInput, type Warning } from "../domain/warning.ts";

export interface StrictOptions {
  readonly strict?: boolean;
}

/** Call this last, so that the results are already written and the user can see what the warnings are about. */
export function failOnWarnings({ strict }: StrictOptions, warnings: readonly Warning[] = []): void {
  if (lackInput(warnings)) {
    const causes = warnings.filter(({ code }) => code === "INCOMPLETE");
    const others = causes.length > 1 ? ` The warnings name ${counted(causes.length - 1, "more such file")}.` : "";
    throw new BicistreamError("INPUT_INCOMPLETE", `The results are incomplete. ${causes[0]?.message}${others}`);
  }
  if (!strict || warnings.length === 0) return;
  const codes = [...new Set(warnings.map(({ code }) => code))].join(", ");
  const message = `The work is done, but --strict fails it for ${counted(warnings.length, "warning")} (${codes}).`;
  throw new BicistreamError("STRICT", message);
}
