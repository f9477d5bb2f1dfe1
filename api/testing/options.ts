/** Checks the kit's options, with the API's own schemas. */
import { z } from "zod";
import type { Connection } from "../../kafka/options.ts";
import * as value from "../../pipeline/options/values.ts";
import { check, common, connection, counting, fields, parsed, renamed, text, textsByName } from "../options.ts";

const driverOptions = fields(counting);
const pipelineOptions = fields({ ...counting, system: text, log: common.log, partitions: parsed(value.partitions) });
const brokerOptions = fields({ ...connection, image: text, properties: textsByName });
const number = z.number("Use a number.");
const simulationOptions = fields({ seed: number, days: number, scale: number, firstDate: text });
const readOptions = fields({
  until: z.custom((given) => typeof given === "function", "Use a function."),
  timeoutMs: parsed(value.whole(0, 2 ** 31 - 1)),
});

export const checkDriver = (given: unknown) => renamed(check(driverOptions, given, "options"));
export const checkPipeline = (given: unknown) => check(pipelineOptions, given, "options");
export const checkKafka = (given: unknown) =>
  check(brokerOptions, given, "options") as Partial<Connection> & {
    image?: string;
    properties?: Record<string, string>;
  };
export const checkSimulation = (given: unknown) => check(simulationOptions, given, "options");
export const checkRead = (given: unknown, options: unknown) => ({
  ...check(readOptions, options, "options"),
  brokers: check(connection.brokers, given, "kafka.brokers"),
});
