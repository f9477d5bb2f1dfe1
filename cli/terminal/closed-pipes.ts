import { codeOf, messageOf } from "../../domain/errors.ts";

/**
 * A reader that has had enough, as `head` does, is no failure. The command goes on, because it may still have files to
 * write, and what it prints is dropped. Any other failure to print, such as a full disk, loses output and is one.
 */
export function outliveReaders(): void {
  process.stderr.on("error", () => {});
  process.stdout.on("error", (error) => {
    if (codeOf(error) === "EPIPE") return;
    process.stderr.write(`error: Cannot write to standard output (${messageOf(error)}).\n`);
    process.exit(1);
  });
}
