import { createHash } from "node:crypto";
import { once } from "node:events";
import { createServer, type IncomingHttpHeaders, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";

export interface FeedStation {
  id: string;
  bikes: number;
  /** Null for a virtual station. Default 10. */
  freeDocks?: number | null;
  closed?: boolean;
  name?: string;
  latitude?: number;
  longitude?: number;
  /** Default: the feed's own time. */
  reportedMs?: number;
  /** Overrides fields of the station's entry in station_status, to make it malformed. */
  raw?: Record<string, unknown>;
  /** Overrides fields of its entry in station_information. */
  information?: Record<string, unknown>;
}

export interface FeedOptions {
  stations?: FeedStation[];
  version?: "1.1" | "2.3" | "3.0";
  ttlS?: number;
  /** Overrides fields of system_information. With null, the feed lists no such file. */
  system?: Record<string, unknown> | null;
  /** The feed's clock. */
  nowMs?: () => number;
}

export type FeedFileName = "gbfs" | "system_information" | "station_information" | "station_status";
type Reply = (response: ServerResponse, request: IncomingMessage) => void;

/** A living GBFS feed on loopback, until a test freezes or breaks it. */
export class FeedServer {
  readonly requests: { file: string; url: string; headers: IncomingHttpHeaders; status: number }[] = [];
  readonly #server = createServer((request, response) => this.#answer(request, response));
  readonly #replies = new Map<string, Reply>();
  readonly #options: Required<FeedOptions>;
  #stations: FeedStation[];
  #frozen: { atMs: number; stations: FeedStation[] } | null = null;
  #origin = "";

  private constructor(options: FeedOptions) {
    this.#options = { stations: [], version: "3.0", ttlS: 0, system: {}, nowMs: Date.now, ...options };
    this.#stations = this.#options.stations;
  }

  static async start(options: FeedOptions = {}): Promise<FeedServer> {
    const feed = new FeedServer(options);
    await once(feed.#server.listen(0, "127.0.0.1"), "listening");
    feed.#origin = `http://127.0.0.1:${(feed.#server.address() as AddressInfo).port}`;
    return feed;
  }

  /** The address of the discovery file. */
  get url(): string {
    return this.urlOf("gbfs");
  }

  urlOf(file: string): string {
    return `${this.#origin}/${file}.json`;
  }

  /** Replaces all stations. */
  set(stations: FeedStation[]): void {
    this.#stations = stations;
  }

  update(id: string, change: Partial<FeedStation>): void {
    this.set(this.#stations.map((station) => (station.id === id ? { ...station, ...change } : station)));
  }

  /** Goes on answering with the present stock, dated `atMs`. */
  freeze(atMs = this.#options.nowMs()): void {
    this.#frozen = { atMs, stations: this.#stations };
  }

  /** Answers for a file with an HTTP status, or in any way at all. */
  break(how: number | Reply = 503, file: FeedFileName = "station_status"): void {
    this.#replies.set(file, typeof how === "number" ? (response) => response.writeHead(how).end() : how);
  }

  /** Answers for a file with this JSON. */
  serve(file: string, document: unknown): void {
    this.#replies.set(file, (response) => response.end(JSON.stringify(document)));
  }

  /** Undoes `freeze`, `break` and `serve`. */
  mend(): void {
    this.#frozen = null;
    this.#replies.clear();
  }

  async close(): Promise<void> {
    const closed = new Promise((resolve) => this.#server.close(resolve));
    this.#server.closeAllConnections();
    await closed;
  }

  #answer(request: IncomingMessage, response: ServerResponse): void {
    const file = /(\w+)\.json/.exec(request.url ?? "")?.[1] ?? "";
    const reply = this.#replies.get(file);
    if (reply) reply(response, request);
    else this.#send(this.#document(file), request, response);
    this.requests.push({ file, url: request.url ?? "", headers: request.headers, status: response.statusCode });
  }

  #send(document: object | null, request: IncomingMessage, response: ServerResponse): void {
    const body = JSON.stringify(document);
    const etag = `"${createHash("sha1").update(body).digest("hex")}"`;
    if (!document) response.writeHead(404).end();
    else if (request.headers["if-none-match"] === etag) response.writeHead(304, { etag }).end();
    else response.writeHead(200, { etag, "content-type": "application/json" }).end(body);
  }

  #document(file: string): object | null {
    const { version, ttlS, system, nowMs } = this.#options;
    const { atMs, stations } = this.#frozen ?? { atMs: nowMs(), stations: this.#stations };
    const v3 = version === "3.0";
    const flag = (value: boolean) => (version === "1.1" ? Number(value) : value);
    const stamp = (timeMs: number) => {
      const seconds = Math.floor(timeMs / 1000);
      return v3 ? new Date(seconds * 1000).toISOString() : seconds;
    };
    const envelope = (data: object) => ({ last_updated: stamp(atMs), ttl: ttlS, version, data });

    if (file === "gbfs") {
      const names = ["station_information", "station_status", ...(system ? ["system_information"] : [])];
      const feeds = names.map((name) => ({ name, url: this.urlOf(name) }));
      return envelope(v3 ? { feeds } : { es: { feeds } });
    }
    if (file === "system_information" && system) {
      return envelope({ system_id: "test_bikes", name: "Test Bikes", timezone: "Europe/Madrid", ...system });
    }
    if (file === "station_information") {
      return envelope({
        stations: stations.map(({ id, name = `Station ${id}`, latitude, longitude, information }, index) => ({
          station_id: id,
          name: v3 ? [{ text: name, language: "es" }] : name,
          lat: latitude ?? 40.4 + Math.floor(index / 25) * 0.003,
          lon: longitude ?? -3.72 + (index % 25) * 0.003,
          ...information,
        })),
      });
    }
    if (file !== "station_status") return null;
    return envelope({
      stations: stations.map(({ id, bikes, freeDocks = 10, closed = false, reportedMs = atMs, raw }) => ({
        station_id: id,
        [v3 ? "num_vehicles_available" : "num_bikes_available"]: bikes,
        num_docks_available: freeDocks ?? undefined,
        is_installed: flag(true),
        is_renting: flag(!closed),
        is_returning: flag(true),
        last_reported: stamp(reportedMs),
        ...raw,
      })),
    });
  }
}
