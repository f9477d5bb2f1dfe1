/** The controls of a replay in this process. */
export interface Pace {
  /** Seconds of event time per second of real time. `Infinity` means full speed. */
  speed: number;
  paused: boolean;
}
