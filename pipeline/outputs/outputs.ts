import { connect, EMPTY, ignoreElements, lastValueFrom, merge, type Observable, ReplaySubject, tap } from "rxjs";
import type { Pace } from "../../domain/pace.ts";
import type { FileSink } from "../../sinks/files/file-sink.ts";
import { ResultFolder } from "../../sinks/folder/result-folder.ts";
import type { Notifier } from "../../sinks/notices/notifier.ts";
import type { Totals } from "../../state/totals.ts";
import type { Context } from "../context.ts";
import { type DashboardOptions, DEFAULT_PORT, type ServerOptions } from "../options/shared.ts";
import { tokenOf } from "../options/token.ts";
import { followAlerts } from "./alerts.ts";

/** Locks the result folder until the command ends. */
export async function openFolder(context: Context, out: string): Promise<ResultFolder> {
  const folder = await ResultFolder.open(out);
  context.defer(() => folder.close());
  return folder;
}

/** Opens a folder whose results will be replaced. It refuses a live history, and for the demo any real results. */
export async function openResults(context: Context, out: string, { isDemo = false } = {}): Promise<ResultFolder> {
  const folder = await openFolder(context, out);
  folder.checkReplaceable();
  if (isDemo) folder.checkFreeForDemo();
  return folder;
}

/** Serves the dashboard until the command ends. Returns a function that gives new totals to the dashboard. */
export async function openDashboard(context: Context, options: DashboardOptions, pace: Pace | null) {
  if (options.serve === false) return undefined;
  const { serveDashboard } = await import("../../monitor/dashboard.ts");
  const { host, port = DEFAULT_PORT, tiles = null, allowHost: allowedHosts = [], lang: language } = options;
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
export async function openHealth(context: Context, { host, port, allowHost }: ServerOptions): Promise<void> {
  if (port === undefined) return;
  const { listen } = await import("../../monitor/http/listen.ts");
  const server = await listen({ host, port, allowedHosts: allowHost, vitals: context.vitals, log: context.log });
  context.defer(() => server.close());
  context.log.info({ url: server.url }, `/healthz and /metrics are at ${server.url}`);
}

export interface Outputs {
  readonly files?: FileSink;
  readonly dashboard?: ((totals: Totals) => void) | undefined;
  readonly notifier?: Notifier | undefined;
  readonly tellsAlerts: boolean;
}

/** Passes each change of the totals to every output. Resolves with the last totals, once all outputs are done. */
export function present<Shown extends Totals>(
  context: Context,
  changes: Observable<Shown>,
  outputs: Outputs,
): Promise<Shown | null> {
  const { files, dashboard, notifier, tellsAlerts } = outputs;
  const all = changes.pipe(
    connect((shared) =>
      merge(
        shared.pipe(tap<Shown>(dashboard)),
        shared.pipe(tap<Shown>(context.observer.changed), ignoreElements()),
        files?.follow(shared) ?? EMPTY,
        notifier?.follow(shared) ?? EMPTY,
        followAlerts(context, shared, tellsAlerts),
      ),
    ),
  );
  return lastValueFrom(all, { defaultValue: null });
}
