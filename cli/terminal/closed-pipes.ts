import { codeOf, messageOf } from "../../domain/errors.ts";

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
