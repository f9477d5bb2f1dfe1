import type { StationReadings } from "./station-readings.ts";

/**
 * Takes each station through its readings of one day. A live day is asked about after every poll, so it remembers how
 * far each station has come, and starts one again only if a late reading or an earlier moment makes it.
 */
export class Playback<Player> {
  readonly #stations = new Map<
    string,
    { readonly player: Player; readonly readings: StationReadings; readonly lateCount: number; next: number }
  >();

  constructor(
    private readonly start: (station: string) => Player,
    private readonly play: (player: Player, readings: StationReadings, index: number) => void,
  ) {}

  /** The station's player, after its readings up to and including this time. The next call goes on with that player. */
  upTo(readings: StationReadings, untilMs: number): Player {
    let own = this.#stations.get(readings.station);
    const isPast = (next: number) => next > 0 && readings.timeAt(next - 1) > untilMs;
    if (own?.readings !== readings || own.lateCount !== readings.lateCount || isPast(own.next)) {
      own = { player: this.start(readings.station), readings, lateCount: readings.lateCount, next: 0 };
      this.#stations.set(readings.station, own);
    }
    while (own.next < readings.length && readings.timeAt(own.next) <= untilMs)
      this.play(own.player, readings, own.next++);
    return own.player;
  }
}
