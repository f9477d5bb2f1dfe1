import type { Alert, NoticeKind } from "../../domain/alert.ts";
import type { AlertResult } from "../../schemas/outputs.ts";

/** An alert that has lasted long enough, or the end of one that was announced. */
export interface NoticeAlert extends Omit<AlertResult, "station" | "kind" | "state"> {
  /** Null for the feed. */
  readonly station: string | null;
  /** Of the station, or of the system. */
  readonly name: string;
  readonly kind: NoticeKind;
  /** `withdrawn` says that late data made it vanish. */
  readonly state: Alert["state"] | "withdrawn";
  /** What is wrong with the feed. */
  readonly reason?: string;
}
