import { awaitFound, findPipeline, findPipelineInput, noPipeline } from "../../control/open.ts";
import { safeRejection } from "../../domain/privacy.ts";
import type { Rejection } from "../../domain/row.ts";
import { readTopic } from "../../kafka/topic-reader.ts";
import { EVENT_SCHEMAS, rejection } from "../../schemas/events.ts";
import {
  alertSchema,
  stationWindowSchema,
  stockHourSchema,
  textStationWindowSchema,
} from "../../schemas/output-schemas.ts";
import { form, Unreadable, ValueReader } from "../../schemas/reader.ts";
import type { Context } from "../context.ts";
import { connect, connectionOf } from "../options/connection.ts";
import type { KafkaOptions } from "../options/shared.ts";

export type TailOptions = KafkaOptions & { readonly follow?: boolean };
export type PublicTopic = "movements" | "results" | "alerts" | "rejected";

/** Reads a topic from its start, and passes its records to `handle` as plain objects. It waits for each call. */
export async function readRecords(
  context: Context,
  options: TailOptions,
  kind: PublicTopic,
  handle: (records: object[]) => Promise<void>,
): Promise<void> {
  const { signal } = context;
  const { name, follow = false } = options;

  const link = connect(context, connectionOf(options));
  const find = async () => {
    const pipeline = await findPipeline(link, name);
    if (kind !== "movements") return pipeline && { topic: pipeline[kind], control: pipeline.control };
    const input = pipeline?.input ?? (await findPipelineInput(link, name));
    return input && { topic: input.movements, control: input.control };
  };
  const found = follow ? await awaitFound(link, name, signal, find) : await find();
  if (!found) throw noPipeline(`${name}.${kind}`);

  const schemas = [...EVENT_SCHEMAS, stationWindowSchema, textStationWindowSchema, stockHourSchema, alertSchema];
  const values = new ValueReader(
    schemas.map((schema) =>
      form(schema, (value: object) => ({
        type: schema.name,
        ...(schema === rejection ? safeRejection(value as Rejection) : value),
      })),
    ),
  );
  await readTopic(link.client, found.topic, { follow, signal }, async (records, partition) => {
    const read = await values.readAll(records, () => found.control.schemas());
    const objects = records.map(({ key, value, offset }, i) => {
      const fields = read[i];
      const body =
        value === null ? { deleted: true } : fields instanceof Unreadable ? { unreadable: fields.message } : fields;
      return { key, ...body, partition, offset };
    });
    await handle(objects);
  });
}
