import { HOUR_MS } from "../../domain/calendar.ts";
import type { TimeSpan } from "../../monitor/protocol.ts";

/** The slider's steps: each multiple of `stepMs` in each span, with the gaps between spans closed up. */
export class Steps {
  readonly last: number;

  constructor(
    private readonly spans: readonly TimeSpan[],
    readonly stepMs = HOUR_MS,
  ) {
    this.last = Math.max(0, this.at(Infinity));
  }

  /** The step that holds this time, or the one before when it falls in a gap. */
  at(timeMs: number): number {
    return this.spans.reduce((step, span) => step + this.#countIn(span, timeMs), -1);
  }

  timeOf(step: number): number | null {
    const { stepMs } = this;
    let left = Math.max(0, Math.min(step, this.last));
    for (const span of this.spans) {
      if (left < this.#countIn(span))
        return Math.min(span.toMs, (Math.floor(span.fromMs / stepMs) + left + 1) * stepMs);
      left -= this.#countIn(span);
    }
    return null;
  }

  #countIn({ fromMs, toMs }: TimeSpan, untilMs = Infinity): number {
    return Math.max(0, Math.ceil(Math.min(toMs, untilMs) / this.stepMs) - Math.floor(fromMs / this.stepMs));
  }
}
