import type { Alert, NoticeKind } from "../../domain/alert.ts";
import type { AlertResult } from "../../schemas/outputs.ts";

/** An alert that has lasted long enough, or the end of one that was announced. */
export interface NoticeAlert extends Omit<AlertResult, "station" | "kind" | "state"> {
  /** Null for an alert about the feed. */
  readonly station: string | null;
  /** The name of the station or, for an alert about the feed, of the system. */
  readonly name: string;
  readonly kind: NoticeKind;
  /** `withdrawn` means that late data showed that the alert never happened. */
  readonly state: Alert["state"] | "withdrawn";
  /** What is wrong with the feed. */
  readonly reason?: string;
}
