import { once } from "node:events";
import { createServer } from "node:http";
import { type AddressInfo, isIPv6 } from "node:net";
import express, { type ErrorRequestHandler, type Router } from "express";
import type { Log } from "../../common/log.ts";
import { BicistreamError, codeOf, messageOf } from "../../domain/errors.ts";
import type { Vitals } from "../../domain/vitals.ts";
import { checkHostAndOrigin, Refusal, securityHeaders } from "./guards.ts";
import { vitalsRoutes } from "./vitals-routes.ts";

export interface ListenOptions {
  readonly host: string;
  /** 0 picks a free port. */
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

interface Website {
  readonly routes?: readonly Router[];
  /** Where else the page may load images from. */
  readonly imageSources?: readonly string[];
}

/** Serves the vitals and these routes, all behind the same guards. */
export async function listen(
  options: ListenOptions,
  { routes = [], imageSources = [] }: Website = {},
): Promise<Server> {
  const { host, port, vitals, log, allowedHosts = [] } = options;
  const app = express();
  app.use(securityHeaders(imageSources), checkHostAndOrigin([host, ...allowedHosts]), vitalsRoutes(vitals), ...routes);
  app.use(() => {
    throw new Refusal(404, "There is nothing at this address.");
  });
  app.use(answerErrors(log));

  const server = createServer(app);
  try {
    await once(server.listen(port, host), "listening");
  } catch (cause) {
    throw new BicistreamError("PORT", whyNotListening(cause, host, port), { cause });
  }
  return {
    url: `http://${reachableName(host)}:${(server.address() as AddressInfo).port}`,
    close: () =>
      new Promise((resolve) => {
        server.close(() => resolve());
        // Event streams never end by themselves.
        server.closeAllConnections();
      }),
  };
}

const answerErrors =
  (log: Log): ErrorRequestHandler =>
  (error: unknown, request, response, _next) => {
    // Express and its body parser give a client's mistake a `status`, as our `Refusal` does.
    const status = error instanceof Error && "status" in error ? Number(error.status) : 500;
    if (status >= 500) log.error({ err: error, path: request.path }, "A request failed.");
    if (response.headersSent) response.destroy();
    else response.status(status).json({ error: status < 500 ? messageOf(error) : "The server failed. See its log." });
  };

function whyNotListening(cause: unknown, host: string, port: number): string {
  switch (codeOf(cause)) {
    case "EADDRINUSE":
      return `Port ${port} on ${host} is in use: choose another with --port, or let --port 0 pick one.`;
    case "EACCES":
      return `This user may not listen on port ${port}: choose another with --port.`;
    case "EADDRNOTAVAIL":
    case "ENOTFOUND":
    case "EAI_AGAIN":
      return `"${host}" is not an address of this machine: choose another with --host.`;
    default:
      return `Cannot listen on port ${port} of ${host}: ${messageOf(cause)}.`;
  }
}

function reachableName(host: string): string {
  if (host === "0.0.0.0" || host === "::") return "localhost";
  return isIPv6(host) ? `[${host}]` : host;
}
