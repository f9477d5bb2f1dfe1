import { randomUUID } from "node:crypto";
import type { PipelineInput } from "../../control/pipeline.ts";
import { refuseOtherKind } from "../../control/producer-input.ts";
import { EVENT_SCHEMAS } from "../../schemas/events.ts";

/** Says in the control topic that a producer is starting, and returns the claim's id. */
export async function claim(input: PipelineInput, live: boolean): Promise<string> {
  const id = randomUUID();
  await refuseOtherKind(input, live);
  await input.control.announce(EVENT_SCHEMAS);
  await input.control.declare({ kind: "claim", id, live });
  await refuseOtherKind(input, live);
  return id;
}
