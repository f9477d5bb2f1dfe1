import { type Calendar, HOUR_MS, MINUTE_MS } from "../../domain/calendar.ts";
import type { Rejection, StationNews } from "../../domain/row.ts";
import type { Reading } from "../../domain/stock.ts";
import { type Envelope, entriesOf, informationEntry, instantOf, linksOf, statusEntry } from "./documents.ts";
import { FeedFailure, httpUrl } from "./download.ts";
import { EntryReader } from "./entry-reader.ts";
import { FeedFile, type Pace, type Surroundings } from "./feed-file.ts";
import { ReadingDater } from "./reading-dater.ts";

export type FeedRow = Reading | StationNews | Rejection;

/** The specification lets no status be older than this, whatever its `ttl`. */
const MOST_STATUS_AGE_MS = 5 * MINUTE_MS;
/** Links and names seldom change, yet many feeds give them a `ttl` of 0. */
const POLLS_PER_SLOW_FILE = 6;

/** Follows one feed from its discovery file. It keeps no timer: the caller polls, then waits `pauseMs`. */
export class Poller {
  readonly #statusPace: Pace;
  readonly #slowPace: Pace;
  readonly #discovery: FeedFile;
  #status: FeedFile | null = null;
  #information: FeedFile | null = null;

  readonly #statusReader = new EntryReader(statusEntry, (status) => status.station);
  readonly #stationReader = new EntryReader(informationEntry, (station) => station.id);
  readonly #dater = new ReadingDater();
  #described = new Set<string>();
  #listed: ReadonlySet<string> | null = null;
  #behind = false;

  constructor(
    url: URL,
    private readonly calendar: Calendar,
    private readonly surroundings: Surroundings,
  ) {
    this.#statusPace = { leastMs: surroundings.leastIntervalMs, mostMs: MOST_STATUS_AGE_MS };
    this.#slowPace = { leastMs: surroundings.leastIntervalMs * POLLS_PER_SLOW_FILE, mostMs: HOUR_MS };
    this.#discovery = new FeedFile("gbfs.json", url, this.#slowPace, surroundings);
  }

  get pauseMs(): number {
    return (this.#status ?? this.#discovery).pauseMs;
  }

  /** The news since the last poll, names before readings. A file that fails costs only its own part. */
  async poll(stop: AbortSignal): Promise<FeedRow[]> {
    // The file may have moved.
    if (this.#status?.failing) this.#discovery.expire();
    if (!this.#status || this.#discovery.due) await this.#discovery.fetch((file) => this.#follow(file), stop);
    const [status, information] = [this.#status, this.#information];
    const [stations, readings] = await Promise.all([
      information?.due ? information.fetch((file) => this.#stationsIn(file, information.label), stop) : null,
      status?.fetch((file) => this.#readingsIn(file, status.label), stop),
    ]);
    return [...(stations ?? []), ...(readings ?? [])];
  }

  #follow(discovery: Envelope): void {
    const links = linksOf(discovery);
    const status = this.#linked("station_status", links.status, this.#status, this.#statusPace);
    if (!status) throw new FeedFailure("its link to station_status is not an http(s) URL");
    this.#status = status;
    this.#information = this.#linked("station_information", links.information, this.#information, this.#slowPace);
  }

  #linked(name: string, link: string | undefined, known: FeedFile | null, pace: Pace): FeedFile | null {
    const home = this.#discovery.url;
    const url = link === undefined ? null : httpUrl(link, home);
    if (!url) return null;
    if (url.origin === home.origin && url.username === "")
      [url.username, url.password] = [home.username, home.password];
    return url.href === known?.url.href ? known : new FeedFile(name, url, pace, this.surroundings);
  }

  #stationsIn(file: Envelope, label: string): FeedRow[] {
    const { entries, rejections } = this.#stationReader.read(entriesOf(file), label);
    const changed = entries.filter((station) => !this.#described.has(JSON.stringify(station)));
    this.#described = new Set(entries.map((station) => JSON.stringify(station)));
    return [...changed.map((station): StationNews => ({ kind: "station", station })), ...rejections];
  }

  #readingsIn(file: Envelope, label: string): FeedRow[] {
    const raws = entriesOf(file);
    const updatedMs = instantOf(file.last_updated, this.calendar);
    if (updatedMs === null) throw new FeedFailure("last_updated is missing or impossible");
    const { entries, rejections } = this.#statusReader.read(raws, label);
    this.#noteStations(entries.map((entry) => entry.station));

    const statuses = entries.map(({ lastReported, ...stock }) => ({
      ...stock,
      reportedMs: instantOf(lastReported, this.calendar),
    }));
    const readings = this.#dater.news(statuses, updatedMs, this.surroundings.nowMs());
    if (!readings && !this.#behind) {
      const time = this.calendar.secondText(updatedMs);
      this.surroundings.log.warn(`${label} went back to ${time}. It is ignored until it catches up.`);
    }
    this.#behind = !readings;
    return [...(readings ?? []), ...rejections];
  }

  /** A new station should not wait an hour for its name. */
  #noteStations(ids: readonly string[]): void {
    if (ids.some((id) => this.#listed?.has(id) === false)) this.#information?.expire();
    this.#listed = new Set(ids);
  }
}
