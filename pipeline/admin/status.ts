import { type PipelineStatus, pipelineStatus } from "../../control/status.ts";
import type { Context } from "../context.ts";
import { connect, connectionOf } from "../options/connection.ts";
import type { KafkaOptions } from "../options/shared.ts";

export const readStatus = (context: Context, options: KafkaOptions): Promise<PipelineStatus> =>
  pipelineStatus(connect(context, connectionOf(options)), options.name);
