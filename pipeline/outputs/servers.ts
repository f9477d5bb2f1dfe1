import { ReplaySubject } from "rxjs";
import type { Pace } from "../../domain/pace.ts";
import type { Totals } from "../../state/totals.ts";
import type { Context } from "../context.ts";
import { type DashboardOptions, DEFAULT_HOST, DEFAULT_PORT, type ServerOptions } from "../options/shared.ts";
import { tokenOf } from "../options/token.ts";

/** Takes the newest totals. */
export type Dashboard = (totals: Totals) => void;

/** Serves the dashboard until the command ends. */
export async function openDashboard(
  context: Context,
  options: DashboardOptions,
  pace: Pace | null,
): Promise<Dashboard> {
  const { serveDashboard } = await import("../../monitor/dashboard.ts");
  const {
    host = DEFAULT_HOST,
    port = DEFAULT_PORT,
    tiles = null,
    allowHost: allowedHosts = [],
    lang: language,
  } = options;
  const totals = new ReplaySubject<Totals>(1);
  const { vitals, log } = context;
  const token = await tokenOf(options, process.env);
  const vans = options.vans
    ? await (await import("./vans.ts")).openVans(context, options, options.vans, token)
    : undefined;
  const server = await serveDashboard({
    host,
    port,
    tiles,
    allowedHosts,
    language,
    totals,
    pace,
    token,
    vans,
    vitals,
    log,
  });
  context.defer(() => server.close());
  context.observer.dashboardOpened(server.url);
  return (latest: Totals) => {
    vans?.follow(latest);
    totals.next(latest);
  };
}

/** Serves `/healthz` and `/metrics` until the command ends, if a port is given. */
export async function openHealth(
  context: Context,
  { host = DEFAULT_HOST, port, allowHost }: ServerOptions,
): Promise<undefined> {
  if (port === undefined) return;
  const { listen } = await import("../../monitor/http/listen.ts");
  const server = await listen({ host, port, allowedHosts: allowHost, vitals: context.vitals, log: context.log });
  context.defer(() => server.close());
  context.log.info({ url: server.url }, `/healthz and /metrics are at ${server.url}`);
}
