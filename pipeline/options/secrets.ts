import { readFileSync } from "node:fs";
import { BicistreamError, codeOf } from "../../domain/errors.ts";
import { textOf } from "../../producers/input/text/encoding.ts";

/** The text of the file that an option names. No message quotes the path, since a user may have put the secret there. */
export function textNamedBy(option: string, path: string): string {
  try {
    return textOf(readFileSync(path));
  } catch (cause) {
    throw new BicistreamError("INPUT_MISSING", `Cannot read the file that ${option} names (${codeOf(cause)}).`);
  }
}

/**
 * The secret in the file of `--NAME-file`, or else in `BICISTREAM_NAME`. No option takes a secret itself, because every
 * user of a machine can see a command line.
 */
export const secretOf = (name: string, path: string | undefined, environment = process.env): string | undefined =>
  path === undefined
    ? environment[`BICISTREAM_${name.toUpperCase().replaceAll("-", "_")}`] || undefined
    : textNamedBy(`--${name}-file`, path).replace(/\n$/, "");
