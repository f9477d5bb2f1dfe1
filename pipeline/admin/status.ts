import { type PipelineStatus, pipelineStatus } from "../../control/status.ts";
import { connect } from "../connection.ts";
import type { Context } from "../context.ts";
import type { KafkaOptions } from "../options.ts";

export const readStatus = (context: Context, options: KafkaOptions): Promise<PipelineStatus> =>
  pipelineStatus(connect(context, options), options.name);
