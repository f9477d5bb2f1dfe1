import { connect, EMPTY, lastValueFrom, merge, type Observable, ReplaySubject, tap } from "rxjs";
import { DEFAULT_PORT, type ServerOptions } from "../cli/options/groups.ts";
import type { Session } from "../cli/session.ts";
import { followAlerts } from "../cli/terminal/alerts.ts";
import type { Pace } from "../domain/pace.ts";
import { FileSink } from "../sinks/files/file-sink.ts";
import { ResultFolder } from "../sinks/folder/result-folder.ts";
import type { Totals } from "../state/totals.ts";

/** Holds the result folder until the command ends. */
export async function openFolder(session: Session, out: string): Promise<ResultFolder> {
  const folder = await ResultFolder.open(out);
  session.defer(() => folder.close());
  return folder;
}

export const openFiles = async (session: Session, out: string): Promise<FileSink> =>
  new FileSink(await openFolder(session, out), session);

/** Serves the dashboard until the command ends, and returns what to show the totals with. */
export async function openDashboard(session: Session, options: ServerOptions, pace: Pace | null) {
  const { serveDashboard } = await import("../monitor/dashboard.ts");
  const { host, port = DEFAULT_PORT, tiles = null, allowHost = [] } = options;
  const totals = new ReplaySubject<Totals>(1);
  const { vitals, log } = session;
  const server = await serveDashboard({ host, port, tiles, allowedHosts: allowHost, totals, pace, vitals, log });
  session.defer(() => server.close());
  const note = `The dashboard is at ${server.url}`;
  if (session.terminal) session.terminal.showNote(note);
  else log.info({ url: server.url }, note);
  return (latest: Totals) => totals.next(latest);
}

/** Serves `/healthz` and `/metrics` until the command ends, if a port is given. */
export async function openHealth(session: Session, { host, port, allowHost }: ServerOptions): Promise<void> {
  if (port === undefined) return;
  const { serveVitals } = await import("../monitor/server.ts");
  const server = await serveVitals({ host, port, allowedHosts: allowHost, vitals: session.vitals, log: session.log });
  session.defer(() => server.close());
  session.log.info({ url: server.url }, `/healthz and /metrics are at ${server.url}`);
}

export interface Outputs {
  readonly files?: FileSink;
  readonly dashboard?: ((totals: Totals) => void) | undefined;
  readonly printsAlerts: boolean;
}

/** Keeps every output in step with the totals. Resolves with their last state, once all have dealt with it. */
export function present(session: Session, changes: Observable<Totals>, outputs: Outputs): Promise<Totals | null> {
  const { files, dashboard, printsAlerts } = outputs;
  const all = changes.pipe(
    connect((shared) =>
      merge(shared.pipe(tap(dashboard)), files?.follow(shared) ?? EMPTY, followAlerts(session, shared, printsAlerts)),
    ),
  );
  return lastValueFrom(all, { defaultValue: null });
}
