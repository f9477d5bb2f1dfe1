/** `bicistream/codecs`: for programs that write to a pipeline's topics, or read them. */
export {
  type Codec,
  codecs,
  type EventRecord,
  type MovementRecord,
  type OpeningRecord,
  type ReadingRecord,
  type RejectionRecord,
  type TickRecord,
  type TopicValues,
} from "../schemas/codecs.ts";
export type {
  AlertRecord,
  Result,
  StationWindowResult,
  StockHourResult,
  Watermark,
  WindowResult,
} from "../schemas/outputs.ts";
