import { once } from "node:events";
import { awaitFound, findPipeline, findPipelineInput, noPipeline } from "../../control/open.ts";
import { codeOf } from "../../domain/errors.ts";
import { jsonLine } from "../../domain/text.ts";
import { readTopic } from "../../kafka/topic-reader.ts";
import { connect } from "../../pipeline/connection.ts";
import { EVENT_SCHEMAS } from "../../schemas/events.ts";
import { alertSchema, stationWindowSchema, stockHourSchema } from "../../schemas/output-schemas.ts";
import { form, Unreadable, ValueReader } from "../../schemas/reader.ts";
import type { KafkaOptions } from "../options/groups.ts";
import type { Session } from "../session.ts";

type Printable = "movements" | "results" | "alerts" | "rejected";

export async function tail(
  session: Session,
  options: KafkaOptions & { follow?: boolean },
  kind: Printable,
): Promise<void> {
  const { signal } = session;
  const { name, follow = false } = options;
  if (follow) session.runsUntilStopped();
  // A reader that has had enough, as `head` does, is no failure.
  process.stdout.on("error", (error) => process.exit(codeOf(error) === "EPIPE" ? 0 : 1));

  const link = connect(session, options);
  const find = async () => {
    const pipeline = await findPipeline(link, name);
    if (kind !== "movements") return pipeline && { topic: pipeline[kind], control: pipeline.control };
    const input = pipeline?.input ?? (await findPipelineInput(link, name));
    return input && { topic: input.movements, control: input.control };
  };
  const found = follow ? await awaitFound(link, name, signal, find) : await find();
  if (!found) throw noPipeline(`${name}.${kind}`);

  const schemas = [...EVENT_SCHEMAS, stationWindowSchema, stockHourSchema, alertSchema];
  const values = new ValueReader(
    schemas.map((schema) => form(schema, (value: object) => ({ type: schema.name, ...value }))),
  );
  await readTopic(link.client, found.topic, { follow, signal }, async (records, partition) => {
    const read = await values.readAll(records, () => found.control.schemas());
    const lines = records.map(({ key, value, offset }, i) => {
      const fields = read[i];
      const body =
        value === null ? { deleted: true } : fields instanceof Unreadable ? { unreadable: fields.message } : fields;
      return `${jsonLine({ key, ...body, partition, offset })}\n`;
    });
    if (!process.stdout.write(lines.join(""))) await once(process.stdout.setMaxListeners(0), "drain", { signal });
  });
}
