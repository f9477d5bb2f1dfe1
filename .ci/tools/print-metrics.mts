// Prints the /metrics of a stage that has a value for every metric.
import { pino } from "pino";
import { Vitals } from "../../domain/vitals.ts";
import { listen } from "../../monitor/http/listen.ts";

const vitals = Object.assign(new Vitals("check"), {
  streamMs: 1,
  openAlerts: 0,
  countBacklog: () => 0,
  countUnsentNotices: () => 0,
  delays: [{ stage: "sink", records: 0, seconds: 0, trouble: null }],
  proofs: { proven: 1 },
});
const server = await listen({ host: "127.0.0.1", port: 0, vitals, log: pino({ enabled: false }) });
process.stdout.write(await (await fetch(`${server.url}/metrics`)).text());
await server.close();
