/** One of `run`'s processor processes. See `workers.ts`. */
import { once } from "node:events";
import type { Log } from "../../common/log.ts";
import { awaitPipeline } from "../../control/open.ts";
import { withOwnTables } from "../../control/own-tables.ts";
import { BicistreamError } from "../../domain/errors.ts";
import { Vitals } from "../../domain/vitals.ts";
import { KafkaClient } from "../../kafka/client.ts";
import { Link } from "../../kafka/link.ts";
import { runMember } from "../../processors/member.ts";
import { loadOwnTables } from "../options/own-tables.ts";
import type { Orders, Report } from "./workers.ts";

const stop = new AbortController();
const { signal } = stop;
for (const event of ["disconnect", "SIGINT", "SIGTERM"]) process.on(event, () => stop.abort());

const report = (message: Report) => new Promise((sent) => process.send?.(message, sent));
const forward =
  (level: "debug" | "warn") =>
  (...parts: unknown[]) =>
    void report({ level, message: String(parts.at(-1)), fields: "mend" in Object(parts[0]) ? Object(parts[0]) : {} });
const log: Log = { debug: forward("debug"), info: forward("debug"), warn: forward("warn"), error: forward("warn") };

async function work(): Promise<void> {
  const [{ connection, name, analysis }] = (await once(process, "message", { signal })) as [Orders];
  const pipeline = await awaitPipeline(new Link(new KafkaClient(connection, log), signal), name, signal);
  // A file may have been edited since `run` loaded it, so the fingerprints are compared here too.
  const counting = withOwnTables(pipeline, await loadOwnTables({ analysis }), "processor");
  await runMember(counting, { untilDone: false, vitals: new Vitals(), signal });
}

async function reportFailure(error: unknown): Promise<void> {
  if (error instanceof BicistreamError) await report({ code: error.code, message: error.message });
  else if (!signal.aborted) throw error;
}

void work()
  .catch(reportFailure)
  .then(() => process.exit());
