import type { Command } from "commander";
import { DASHBOARD, KAFKA } from "./groups.ts";
import { NOTICES, REGISTRY } from "./receivers.ts";
import { FLEET } from "./vans.ts";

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
export function idleOptions(command: Command): string[] {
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
