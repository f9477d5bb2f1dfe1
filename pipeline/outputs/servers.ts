import { ReplaySubject } from "rxjs";
import { isLoopback } from "../../common/http.ts";
import { usage } from "../../domain/errors.ts";
import type { Steering } from "../../domain/event.ts";
import type { Totals } from "../../state/totals.ts";
import type { Context } from "../context.ts";
import { secretOf } from "../options/secrets.ts";
import { type DashboardOptions, DEFAULT_HOST, DEFAULT_PORT, type ServerOptions } from "../options/shared.ts";

/** Takes the newest totals. */
export type Dashboard = (totals: Totals) => void;

/** Serves the dashboard until the command ends. */
export async function openDashboard(
  context: Context,
  options: DashboardOptions,
  steering: () => Steering | null,
): Promise<Dashboard> {
  const { serveDashboard } = await import("../../monitor/dashboard.ts");
  const { host = DEFAULT_HOST, port = DEFAULT_PORT, tiles = null, allowHost = [], lang } = options;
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
    allowedHosts: allowHost,
    language: lang,
    totals,
    steering,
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

const TOKEN_VARIABLE = "BICISTREAM_VAN_TOKEN";
const LEAST_TOKEN_LENGTH = 16;

/** The token that a request needs to change anything, or null if there is none. No message ever quotes it. */
export async function tokenOf(options: DashboardOptions, environment: NodeJS.ProcessEnv): Promise<string | null> {
  const { host = DEFAULT_HOST, allowHost = [], vanTokenFile: path } = options;
  const given = secretOf("van-token", path, environment);
  if (given === undefined) {
    // A request cannot prove that it is local, because a proxy's requests also come from this machine.
    if (!options.vans || (isLoopback(host) && allowHost.length === 0)) return null;
    const message = `With this --host or --allow-host, other machines can reach the vans, so drivers need a token. Give --van-token-file FILE, or set ${TOKEN_VARIABLE}.`;
    throw usage(message);
  }
  const token = given.trim();
  if (token.length >= LEAST_TOKEN_LENGTH && /^[!-~]+$/.test(token)) return token;
  const message = `The token in ${path ?? TOKEN_VARIABLE} must have at least ${LEAST_TOKEN_LENGTH} ASCII letters, digits or signs, and no space. \`openssl rand -hex 16\` makes one.`;
  throw usage(message);
}
