import type { Log } from "../domain/log.ts";
import type { Vitals } from "../domain/vitals.ts";
import { listen } from "./http/listen.ts";

export interface ServerOptions {
  readonly host: string;
  /** 0 picks a free one. */
  readonly port: number;
  readonly vitals: Vitals;
  readonly log: Log;
  /** Names accepted in `Host`, beside loopback names, IP addresses and `host`. */
  readonly allowedHosts?: readonly string[];
}

export interface Server {
  readonly url: string;
  close(): Promise<void>;
}

/** Only `/healthz` and `/metrics`, for the stages that have no dashboard. */
export const serveVitals = (options: ServerOptions): Promise<Server> => listen(options);
