import type { StationReadings, StockEntry } from "./station-readings.ts";

export interface PlaybackRules<Player> {
  start(station: string): Player;
  play(player: Player, entry: StockEntry): void;
  /**
   * Whether the entry can be skipped with no effect on the result, given that the next entry is then played or skipped.
   * A question about the past goes through a whole day, and most of that work is turning entries into objects.
   */
  skips(player: Player, readings: StationReadings, index: number): boolean;
}

/**
 * Feeds each station's readings of one day to its player, such as a tracker or a forecaster. A live day is queried
 * after every poll, so the playback remembers each station's position. It restarts a station only after a late reading,
 * or when an earlier time is requested.
 */
export class Playback<Player> {
  readonly #stations = new Map<
    string,
    { readonly player: Player; readonly readings: StationReadings; readonly lateCount: number; next: number }
  >();

  constructor(private readonly rules: PlaybackRules<Player>) {}

  /** The station's player, after its readings up to and including this time. The next call reuses the same player. */
  upTo(readings: StationReadings, untilMs: number): Player {
    const { start, play, skips } = this.rules;
    const end = readings.countUpTo(untilMs);
    let own = this.#stations.get(readings.station);
    if (own?.readings !== readings || own.lateCount !== readings.lateCount || own.next > end) {
      own = { player: start(readings.station), readings, lateCount: readings.lateCount, next: 0 };
      this.#stations.set(readings.station, own);
    }
    const { player } = own;
    for (let index = own.next; index < end; index++) {
      if (index + 1 === end || !skips(player, readings, index)) play(player, readings.at(index));
    }
    own.next = end;
    return player;
  }
}
