import { createInterface } from "node:readline/promises";
import { BicistreamError } from "../../domain/errors.ts";

/** Asks before something is removed, and throws unless the answer is yes. */
export async function confirmRemoval(signal: AbortSignal): Promise<void> {
  const lines = createInterface({ input: process.stdin, terminal: false, signal });
  process.stderr.write("Remove all of this for good? [y/N] ");
  const { value: answer = "" } = await lines[Symbol.asyncIterator]().next();
  lines.close();
  if (!process.stdin.isTTY) process.stderr.write("\n");
  if (!/^y(es)?$/i.test(answer.trim()))
    throw new BicistreamError("USAGE", "Nothing was removed; answer y, or add --yes.");
}
