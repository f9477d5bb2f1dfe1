#!/usr/bin/env node
import { CommanderError } from "commander";
import { dropUnsetVariables, makeProgram } from "./program.ts";
import { outliveReaders } from "./terminal/closed-pipes.ts";

outliveReaders();
try {
  dropUnsetVariables(process.env);
  await makeProgram().parseAsync();
} catch (error) {
  if (!(error instanceof CommanderError)) throw error;
  process.exitCode = error.exitCode === 0 ? 0 : 2;
}
