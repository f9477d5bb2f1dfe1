import { readFileSync } from "node:fs";
import { Command, type Option } from "commander";
import { assetPath } from "../common/assets.ts";
import { COMMANDS } from "./definitions.ts";
import * as shared from "./options/groups.ts";
import { DASHBOARD, KAFKA, NOTICES, REGISTRY } from "./options/groups.ts";
import { FLEET } from "./options/vans.ts";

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

/** The option that turns each group on, in the commands that have it. */
const SWITCHES = {
  [KAFKA]: "brokers",
  [DASHBOARD]: "serve",
  [FLEET]: "vans",
  [NOTICES]: "notify",
  [REGISTRY]: "schema-registry",
};

/**
 * Returns a warning for each group whose options were typed without the option that turns the group on. Options from
 * the environment get no warning, because one environment often serves several commands.
 */
function idleOptions(command: Command): string[] {
  const idle = Object.entries(SWITCHES).flatMap(([heading, needed]) => {
    const group = command.options.filter(({ helpGroupHeading }) => helpGroupHeading === heading);
    const turnsOn = command.options.find((option) => option.name() === needed);
    if (!turnsOn || command.getOptionValue(turnsOn.attributeName())) return [];
    if (needed === "notify" && command.getOptionValue("notifyFile")) return [];
    const typed = group.filter((option) => command.getOptionValueSource(option.attributeName()) === "cli");
    return typed.length === 0
      ? []
      : [`Ignoring ${typed.map(({ long }) => long).join(", ")}, since --${needed} is not given.`];
  });
  return [...idle, ...idleVans(command), ...idleParquet(command)];
}

/** Vans need the dashboard, which `run` and `watch` do not always serve. */
function idleVans(command: Command): string[] {
  if (command.getOptionValueSource("vans") !== "cli") return [];
  const { serve, brokers } = command.opts();
  if (command.name() === "run" && !serve) return ["Ignoring --vans, since --serve is not given."];
  return command.name() === "watch" && brokers ? ["Ignoring --vans: with --brokers, give it to monitor."] : [];
}

function idleParquet(command: Command): string[] {
  const isIdle =
    command.name() === "watch" && command.opts().brokers && command.getOptionValueSource("parquet") === "cli";
  return isIdle ? ["Ignoring --parquet: with --brokers, give it to sink."] : [];
}
