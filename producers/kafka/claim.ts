import { randomUUID } from "node:crypto";
import type { PipelineInput } from "../../control/pipeline.ts";
import { BicistreamError } from "../../domain/errors.ts";
import { EVENT_SCHEMAS } from "../../schemas/events.ts";

/**
 * Says in the control topic that a producer is starting, and returns the claim's id.
 * A feed's station ids are not those of the files, so the first claim settles which of the two a pipeline holds.
 */
export async function claim({ name, control }: PipelineInput, live: boolean): Promise<string> {
  const refuseOtherKind = async () => {
    const [first] = await control.declared("claim");
    if (!first || first.live === live) return;
    const holds = first.live
      ? "a live feed, whose station ids are not those of files"
      : "files, whose station ids are not a feed's";
    throw new BicistreamError("PIPELINE_MISMATCH", `The pipeline ${name} holds ${holds}; use another --name.`);
  };
  const id = randomUUID();
  await refuseOtherKind();
  await control.announce(EVENT_SCHEMAS);
  await control.declare({ kind: "claim", id, live });
  await refuseOtherKind();
  return id;
}
