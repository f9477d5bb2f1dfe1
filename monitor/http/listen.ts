import { once } from "node:events";
import { createServer } from "node:http";
import { type AddressInfo, isIPv6 } from "node:net";
import express, { type ErrorRequestHandler, Router } from "express";
import { Counter, Gauge, Registry } from "prom-client";
import type { Log } from "../../common/log.ts";
import { BicistreamError, codeOf, messageOf } from "../../domain/errors.ts";
import type { Vitals } from "../../domain/vitals.ts";
import { checkHostAndOrigin, Refusal, securityHeaders } from "./guards.ts";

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

/** A metric is left out while its value is null. A metric whose name ends in `_total` is a counter. */
const METRICS: [name: string, help: string, read: (vitals: Vitals) => number | null][] = [
  ["bicistream_records_total", "Events handled, or pane records folded.", ({ records }) => records],
  ["bicistream_commits_total", "Transactions committed, or times results were written.", ({ commits }) => commits],
  ["bicistream_rejected_total", "Rows and records that could not be read.", ({ rejected }) => rejected],
  ["bicistream_lag_records", "Offsets still to read.", ({ lag }) => lag],
  ["bicistream_stream_time_seconds", "The stream's clock, in Unix time.", ({ streamMs }) => streamMs && streamMs / 1e3],
  ["bicistream_open_alerts", "Alerts and outages that are open.", ({ openAlerts }) => openAlerts],
  ["bicistream_healthy", "1 while the stage can work, else 0.", ({ trouble }) => Number(trouble === null)],
  ["process_cpu_seconds_total", "User and system CPU time.", () => cpuSeconds(process.cpuUsage())],
  ["process_resident_memory_bytes", "Resident memory.", () => process.memoryUsage.rss()],
];

const cpuSeconds = ({ user, system }: NodeJS.CpuUsage) => (user + system) / 1e6;

function vitalsRoutes(vitals: Vitals): Router {
  return Router()
    .get("/healthz", (_request, response) => {
      const { trouble } = vitals;
      response.set("cache-control", "no-store");
      if (trouble === null) response.json({ status: "ok" });
      else response.status(503).json({ status: "unavailable", reason: trouble.text });
    })
    .get("/metrics", async (_request, response) => {
      const registry = registryOf(vitals);
      response.set({ "content-type": registry.contentType, "cache-control": "no-store" }).end(await registry.metrics());
    });
}

/** The registry is made for each scrape, so the stages only update plain fields and metrics cost them nothing more. */
function registryOf(vitals: Vitals): Registry {
  const registry = new Registry();
  for (const [name, help, read] of METRICS) {
    const value = read(vitals);
    if (value === null) continue;
    const metric = { name, help, registers: [registry] };
    if (name.endsWith("_total")) new Counter(metric).inc(value);
    else new Gauge(metric).set(value);
  }
  return registry;
}
