import type { Settings } from "../domain/settings.ts";
import type { Link } from "../kafka/link.ts";
import type { Topic } from "../kafka/outbox.ts";
import type { ControlLog, Declared } from "./control-log.ts";

/** The half of a pipeline that producers write to. Several analyses may read the same input. */
export interface PipelineInput {
  readonly name: string;
  readonly link: Link;
  readonly control: ControlLog;
  readonly record: Declared<"input">;
  readonly movements: Topic;
}

/** One analysis of an input, with its topics. */
export interface Pipeline {
  readonly name: string;
  readonly link: Link;
  readonly control: ControlLog;
  readonly record: Declared<"analysis">;
  readonly settings: Settings;
  readonly input: PipelineInput;
  readonly panes: Topic;
  readonly results: Topic;
  readonly alerts: Topic;
  readonly rejected: Topic;
}
