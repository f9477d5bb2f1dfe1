/** `/healthz` and `/metrics`. */
import { Router } from "express";
import { Counter, Gauge, Registry } from "prom-client";
import { sum } from "../../common/collections.ts";
import type { Delay, Vitals } from "../../domain/vitals.ts";

/** A number, or the name of a label and a number for each of its values. */
type Reading = number | null | readonly [label: string, values: Readonly<Record<string, number>>];

const byStage =
  (read: (delay: Delay) => number) =>
  ({ delays }: Vitals): Reading => ["stage", Object.fromEntries(delays.map((delay) => [delay.stage, read(delay)]))];

/** A metric is left out while it has no value. A metric whose name ends in `_total` is a counter. */
const METRICS: [name: string, help: string, read: (vitals: Vitals) => Reading][] = [
  ["bicistream_records_total", "Events handled, or pane records folded.", ({ records }) => records],
  ["bicistream_commits_total", "Transactions committed, or times results were written.", ({ commits }) => commits],
  ["bicistream_rejected_total", "Rows and records that could not be read.", ({ rejected }) => rejected],
  ["bicistream_lag_records", "Offsets still to read.", ({ lag }) => lag],
  ["bicistream_stream_time_seconds", "The stream's clock, in Unix time.", ({ streamMs }) => streamMs && streamMs / 1e3],
  ["bicistream_open_alerts", "Alerts and outages that are open.", ({ openAlerts }) => openAlerts],
  ["bicistream_healthy", "1 while the stage can work, else 0.", ({ trouble }) => Number(trouble === null)],
  [
    "bicistream_behind_records",
    "Records that wait for a stage, on their way to the results.",
    byStage(({ records }) => records),
  ],
  ["bicistream_behind_seconds", "How long a stage has kept the results waiting.", byStage(({ seconds }) => seconds)],
  [
    "bicistream_stuck",
    "1 while a stage holds the results up and does not move on.",
    byStage(({ trouble }) => Number(trouble !== null)),
  ],
  ["bicistream_replays", "Replays, by the state of their proof.", ({ proofs }) => ["proof", proofs]],
  ["bicistream_mends_total", "Faults in the topics that were found and mended.", ({ mends }) => ["mend", mends]],
  [
    "bicistream_backlog_batches",
    "Batches of a live source that Kafka does not hold yet.",
    (vitals) => vitals.countBacklog(),
  ],
  [
    "bicistream_undelivered_notices",
    "Notices that the receiver has not accepted yet.",
    (vitals) => vitals.countUnsentNotices(),
  ],
  ["process_cpu_seconds_total", "User and system CPU time.", () => cpuSeconds(process.cpuUsage())],
  ["process_resident_memory_bytes", "Resident memory.", () => process.memoryUsage.rss()],
];

const cpuSeconds = ({ user, system }: NodeJS.CpuUsage) => (user + system) / 1e6;

export function vitalsRoutes(vitals: Vitals): Router {
  return Router()
    .get("/healthz", (_request, response) => {
      const { trouble } = vitals;
      const behind = behindOf(vitals.delays);
      const warnings = vitals.setbacks.length > 0 ? vitals.setbacks.map(({ text }) => text) : undefined;
      response.set("cache-control", "no-store");
      if (trouble === null) response.json({ status: "ok", behind, warnings });
      else response.status(503).json({ status: "unavailable", reason: trouble.text, behind, warnings });
    })
    .get("/metrics", async (_request, response) => {
      const registry = registryOf(vitals);
      response.set({ "content-type": registry.contentType, "cache-control": "no-store" }).end(await registry.metrics());
    });
}

/**
 * The delay from the source to the results. Its stage is the one that is stuck, or else the one with the longest delay.
 */
function behindOf(delays: readonly Delay[]) {
  const [longest] = delays.toSorted((a, b) => b.seconds - a.seconds || b.records - a.records);
  if (!longest) return undefined;
  const { stage, seconds, records } = delays.find(({ trouble }) => trouble) ?? longest;
  return {
    seconds: longest.seconds,
    records: sum(delays, (delay) => delay.records),
    stage: seconds + records > 0 ? stage : null,
  };
}

/** The registry is made for each scrape, so the stages only update plain fields and metrics cost them nothing more. */
function registryOf(vitals: Vitals): Registry {
  const registry = new Registry();
  if (vitals.pipeline !== undefined) registry.setDefaultLabels({ pipeline: vitals.pipeline });
  for (const [name, help, read] of METRICS) {
    const reading = read(vitals);
    if (reading === null) continue;
    const [label, values] = typeof reading === "number" ? [null, { "": reading }] : reading;
    if (Object.keys(values).length === 0) continue;
    const metric = new (name.endsWith("_total") ? Counter : Gauge)({
      name,
      help,
      labelNames: label ? [label] : [],
      registers: [registry],
    });
    for (const [value, amount] of Object.entries(values)) metric.inc(label ? { [label]: value } : {}, amount);
  }
  return registry;
}
