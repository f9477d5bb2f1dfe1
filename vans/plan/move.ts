export const DEFAULT_VAN_BIKES = 20;

export interface Move {
  readonly origin: string;
  readonly destination: string;
  readonly bikes: number;
  /** In a straight line. */
  readonly km: number;
}
