import type { StationReadings, StockEntry } from "./station-readings.ts";

export interface PlaybackRules<Player> {
  start(station: string): Player;
  play(player: Player, entry: StockEntry): void;
  /**
   * Whether the entry makes no difference, given that the next one is played or skipped in its turn. Looking back goes
   * through a whole day for one answer, and making each entry into an object is most of that work.
   */
  skips(player: Player, readings: StationReadings, index: number): boolean;
}

/**
 * Takes each station through its readings of one day. A live day is asked about after every poll, so it remembers how
 * far each station has come, and starts one again only if a late reading or an earlier moment makes it.
 */
export class Playback<Player> {
  readonly #stations = new Map<
    string,
    { readonly player: Player; readonly readings: StationReadings; readonly lateCount: number; next: number }
  >();

  constructor(private readonly rules: PlaybackRules<Player>) {}

  /** The station's player, after its readings up to and including this time. The next call goes on with that player. */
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
