import { CommanderError } from "commander";
import { dropUnsetVariables, makeProgram } from "./program.ts";
import { outliveReaders } from "./terminal/terminal.ts";

outliveReaders();
dropUnsetVariables(process.env);
makeProgram()
  .parseAsync()
  .catch((error: unknown) => {
    if (!(error instanceof CommanderError)) throw error;
    process.exitCode = error.exitCode === 0 ? 0 : 2;
  });
