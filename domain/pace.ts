/** The controls of a replay in this process. */
export interface Pace {
  /** Event seconds per wall second; `Infinity` is full speed. */
  speed: number;
  paused: boolean;
}
