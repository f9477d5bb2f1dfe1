import { createHash } from "node:crypto";
import { once } from "node:events";
import {
  createServer,
  type IncomingHttpHeaders,
  type IncomingMessage,
  type Server,
  type ServerResponse,
} from "node:http";
import type { AddressInfo } from "node:net";
import { usage } from "../../domain/errors.ts";

export interface FeedStation {
  readonly id: string | number;
  readonly bikes: number;
  /** Null for a virtual station. Default 10. */
  readonly freeDocks?: number | null;
  readonly closed?: boolean;
  readonly name?: string;
  /** By default, the stations stand in a grid in Madrid. */
  readonly latitude?: number;
  readonly longitude?: number;
  readonly capacity?: number;
  /** When it last reported. The default is the feed's own time. */
  readonly reportedMs?: number;
  /** Replace fields of its entries in `station_status` and in `station_information`. */
  readonly status?: Readonly<Record<string, unknown>>;
  readonly information?: Readonly<Record<string, unknown>>;
}

export interface FeedOptions {
  readonly stations?: readonly FeedStation[];
  /** Default `"3.0"`. */
  readonly version?: "1.1" | "2.3" | "3.0";
  readonly ttlS?: number;
  /** Replaces fields of `system_information`. With null, the feed lists no such file. */
  readonly system?: Readonly<Record<string, unknown>> | null;
  /** The feed's clock. */
  readonly nowMs?: () => number;
  /** A request that comes sooner than this after the last one that was answered gets HTTP 429. */
  readonly leastGapMs?: number;
}

export type FeedFileName = "gbfs" | "system_information" | "station_information" | "station_status";
type Reply = (response: ServerResponse, request: IncomingMessage) => void;

export async function serveFeed(options: FeedOptions = {}): Promise<FeedServer> {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  return new FeedServer(server, options);
}

/** A living GBFS feed on loopback, until a test freezes or breaks it. */
export class FeedServer {
  /** Every request so far. `file` is a name such as `station_status`. */
  readonly requests: { file: string; url: string; headers: IncomingHttpHeaders; status: number }[] = [];
  readonly #server: Server;
  readonly #origin: string;
  readonly #replies = new Map<string, Reply>();
  readonly #options: FeedOptions;
  readonly #nowMs: () => number;
  #stations: readonly FeedStation[];
  #frozen: { atMs: number; stations: readonly FeedStation[] } | null = null;
  #answeredMs = -Infinity;

  constructor(server: Server, options: FeedOptions) {
    this.#server = server.on("request", (request, response) => this.#answer(request, response));
    this.#origin = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
    this.#options = options;
    this.#nowMs = options.nowMs ?? Date.now;
    this.#stations = options.stations ?? [];
  }

  /** The address of the discovery file. */
  get url(): string {
    return this.urlOf("gbfs");
  }

  urlOf(file: string): string {
    return `${this.#origin}/${file}.json`;
  }

  /** Replaces all stations. */
  set(stations: readonly FeedStation[]): void {
    this.#stations = stations;
  }

  update(id: FeedStation["id"], change: Partial<FeedStation>): void {
    const isIt = (station: FeedStation) => String(station.id) === String(id);
    if (!this.#stations.some(isIt)) throw usage(`The feed has no station ${id}. Add it with set().`);
    this.set(this.#stations.map((station) => (isIt(station) ? { ...station, ...change } : station)));
  }

  /** Goes on answering with the present stock, dated `atMs`. */
  freeze(atMs = this.#nowMs()): void {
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
    const isTooSoon = performance.now() - this.#answeredMs < (this.#options.leastGapMs ?? 0);
    if (!isTooSoon) this.#answeredMs = performance.now();
    if (isTooSoon) response.writeHead(429).end();
    else if (reply) reply(response, request);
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
    const { version = "3.0", ttlS = 0, system = {} } = this.#options;
    const { atMs, stations } = this.#frozen ?? { atMs: this.#nowMs(), stations: this.#stations };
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
        stations: stations.map(({ id, name = `Station ${id}`, latitude, longitude, capacity, information }, index) => ({
          station_id: String(id),
          name: v3 ? [{ text: name, language: "es" }] : name,
          lat: latitude ?? 40.4 + Math.floor(index / 25) * 0.003,
          lon: longitude ?? -3.72 + (index % 25) * 0.003,
          capacity,
          ...information,
        })),
      });
    }
    if (file !== "station_status") return null;
    return envelope({
      stations: stations.map(({ id, bikes, freeDocks = 10, closed = false, reportedMs = atMs, status }) => ({
        station_id: String(id),
        [v3 ? "num_vehicles_available" : "num_bikes_available"]: bikes,
        num_docks_available: freeDocks ?? undefined,
        is_installed: flag(true),
        is_renting: flag(!closed),
        is_returning: flag(true),
        last_reported: stamp(reportedMs),
        ...status,
      })),
    });
  }
}
