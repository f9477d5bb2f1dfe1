/** The commands and their help. Each one's code is loaded only when it runs, which keeps `--help` quick. */
import { readFileSync } from "node:fs";
import { Command, type Option } from "commander";
import { assetPath } from "../common/assets.ts";
import { FILE_COMMANDS } from "./definitions/files.ts";
import { KAFKA_COMMANDS } from "./definitions/kafka.ts";
import { LIVE_COMMANDS } from "./definitions/live.ts";
import { VAN_COMMANDS } from "./definitions/vans.ts";
import * as shared from "./options/groups.ts";
import { idleOptions } from "./options/idle.ts";

const COMMANDS = [...FILE_COMMANDS, ...LIVE_COMMANDS, ...VAN_COMMANDS, ...KAFKA_COMMANDS];

export function makeProgram(): Command {
  const { version, description } = JSON.parse(readFileSync(assetPath("package.json"), "utf8"));
  const program = new Command("bicistream").description(description).version(version).exitOverride();
  program.configureHelp({ optionDescription: describeOption });
  program.addHelpText("after", "\nExample:\n  bicistream run 202004_movements.zip\n\nEach command has its own --help.");

  for (const { name, help, argument, options, examples, load } of COMMANDS) {
    const command = program.command(name).description(help);
    if (argument) command.addArgument(argument);
    for (const member of [...options.flat(), shared.logLevel()]) command.addOption(member);
    const lines = examples.map((example) => `  bicistream ${name} ${example}\n`).join("");
    command.addHelpText(
      "after",
      `\nExample:\n${lines}\nAny option can come from the environment: BICISTREAM_LOG_LEVEL=debug.`,
    );
    command.action(async () => {
      const [{ inSession }, action] = await Promise.all([import("./session.ts"), load()]);
      await inSession(command.opts(), (session) => {
        for (const warning of idleOptions(command)) session.log.warn(warning);
        return action(session, command.opts() as never, command.processedArgs[0] as never);
      });
    });
  }
  return program;
}

/** Leaves out commander's note of each option's variable. All follow one rule, and the notes would double the help. */
const describeOption = ({ description, defaultValueDescription }: Option) =>
  defaultValueDescription ? `${description} (default: ${defaultValueDescription})` : description;

/**
 * Removes the variables that mean "not set": an empty one, or a flag's variable with a value such as `0` or `false`.
 * commander would read any value of a flag's variable as true, and an empty variable as a value.
 */
export function dropUnsetVariables(environment: NodeJS.ProcessEnv): void {
  for (const member of COMMANDS.flatMap(({ options }) => options.flat())) {
    const unset = member.isBoolean() || member.negate ? /^(|0|false|no|off)$/i : /^$/;
    if (member.envVar && unset.test(environment[member.envVar] ?? "set")) delete environment[member.envVar];
  }
}
