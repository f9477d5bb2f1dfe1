import { HOUR_MS } from "../../domain/calendar.ts";
import type { TimeSpan } from "../../monitor/protocol.ts";

/** The slider's steps: each hour's end in each span, with the gaps between spans closed up. */
export class Steps {
  readonly last: number;
  readonly #spans: readonly TimeSpan[];

  constructor(spans: readonly TimeSpan[]) {
    this.#spans = spans;
    this.last = Math.max(0, this.at(Infinity));
  }

  /** The step that holds this time, or the one before when it falls in a gap. */
  at(timeMs: number): number {
    return this.#spans.reduce((step, span) => step + hoursIn(span, timeMs), -1);
  }

  timeOf(step: number): number | null {
    let left = Math.max(0, Math.min(step, this.last));
    for (const span of this.#spans) {
      if (left < hoursIn(span)) return Math.min(span.toMs, (Math.floor(span.fromMs / HOUR_MS) + left + 1) * HOUR_MS);
      left -= hoursIn(span);
    }
    return null;
  }
}

const hoursIn = ({ fromMs, toMs }: TimeSpan, untilMs = Infinity) =>
  Math.max(0, Math.ceil(Math.min(toMs, untilMs) / HOUR_MS) - Math.floor(fromMs / HOUR_MS));
