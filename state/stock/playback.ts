import type { StationReadings, StockEntry } from "./station-readings.ts";

export interface Player {
  observe(entry: StockEntry): void;
}

/**
 * Takes each station through its readings of one day. A live day is asked about after every poll, so it remembers how
 * far each station has come, and starts one again only if a late reading or an earlier moment makes it.
 */
export class Playback<Own extends Player> {
  readonly #stations = new Map<
    string,
    { readonly player: Own; readonly readings: StationReadings; readonly lateCount: number; next: number }
  >();

  constructor(private readonly start: (station: string) => Own) {}

  /** The station's player, after its readings up to and including this time. The next call goes on with that player. */
  upTo(readings: StationReadings, untilMs: number): Own {
    let own = this.#stations.get(readings.station);
    const isPast = (next: number) => next > 0 && readings.timeAt(next - 1) > untilMs;
    if (own?.readings !== readings || own.lateCount !== readings.lateCount || isPast(own.next)) {
      own = { player: this.start(readings.station), readings, lateCount: readings.lateCount, next: 0 };
      this.#stations.set(readings.station, own);
    }
    while (own.next < readings.length && readings.timeAt(own.next) <= untilMs)
      own.player.observe(readings.at(own.next++));
    return own.player;
  }
}
