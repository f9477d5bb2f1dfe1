import { Router } from "express";
import { Counter, Gauge, Registry } from "prom-client";
import type { Vitals } from "../../domain/vitals.ts";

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

export function vitalsRoutes(vitals: Vitals): Router {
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
