import type { Pace } from "../../domain/pace.ts";
import type { Trouble } from "../../domain/trouble.ts";
import type { Clock } from "../protocol.ts";
import type { Board } from "./board.ts";
import { spansOf } from "./timeline.ts";

/** If there are pace controls, speed and pause come from them, because the next tick may be a second away. */
export function clockOf(board: Board | null, nowMs: number | null, pace: Pace | null, trouble: Trouble | null): Clock {
  const tick = board?.totals.clock.now ?? null;
  const speed = pace ? pace.speed : tick?.speed;
  return {
    phase: !tick ? "waiting" : tick.replay === null ? "live" : tick.ended ? "ended" : "replay",
    nowMs,
    progress: tick?.progress ?? null,
    speed: speed && Number.isFinite(speed) ? speed : null,
    paused: pace ? pace.paused : tick?.speed === 0,
    steerable: pace !== null && !tick?.ended,
    spans: board && nowMs !== null ? spansOf(board.totals, nowMs) : [],
    trouble: trouble?.text ?? null,
    cause: trouble,
  };
}
