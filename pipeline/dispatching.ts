/** The vans of a dashboard. This is loaded only with `--vans`. */
import { access, readFile } from "node:fs/promises";
import { DEFAULT_VAN_BIKES } from "../dispatch/moves/move.ts";
import { BicistreamError, codeOf } from "../domain/errors.ts";
import type { Vans } from "../monitor/dashboard.ts";
import { Dispatcher } from "../monitor/fleet/dispatcher.ts";
import { vanRoutes } from "../monitor/http/van-routes.ts";
import { needsToken } from "../monitor/http/van-token.ts";
import type { Context } from "./context.ts";
import { fleetOf, placed } from "./fleet.ts";
import type { DashboardOptions } from "./options.ts";
import { openKeeper, vanFolderOf } from "./van-folder.ts";

const TOKEN_VARIABLE = "BICISTREAM_VAN_TOKEN";
const LEAST_TOKEN_LENGTH = 16;

/** Starts the dispatcher, which plans the vans' stops until the work ends. */
export async function openVans(context: Context, options: DashboardOptions, vans: number): Promise<Vans> {
  const { van = DEFAULT_VAN_BIKES, depot, distances } = options;
  const token = await tokenOf(options, process.env);
  // The road table can be read only once the stream has named the stations, but we report a mistyped path now.
  if (distances !== undefined) await access(distances).catch((cause) => refuseFile(distances, cause));
  const dispatcher = new Dispatcher({
    vans,
    capacity: van,
    makeFleet: (stations) => fleetOf({ vans, van, depot, distances }, placed(stations)),
    keeper: openKeeper(context, vanFolderOf(options)),
    log: context.log,
  });
  context.defer(() => dispatcher.stop());
  return {
    routes: vanRoutes(dispatcher, token),
    follow: (totals) => dispatcher.follow(totals),
    view: () => dispatcher.view,
  };
}

/** The token that drivers need to change the vans' state, or null if none is needed. No message ever quotes it. */
export async function tokenOf(options: DashboardOptions, environment: NodeJS.ProcessEnv): Promise<string | null> {
  const { host, allowHost = [], vanTokenFile: path } = options;
  const given = path === undefined ? environment[TOKEN_VARIABLE] || undefined : await textIn(path);
  if (given === undefined) {
    if (!needsToken(host, allowHost)) return null;
    const message = `With this --host or --allow-host, other machines can reach the vans, so drivers need a token. Give --van-token-file FILE, or set ${TOKEN_VARIABLE}.`;
    throw new BicistreamError("USAGE", message);
  }
  const token = given.trim();
  if (token.length >= LEAST_TOKEN_LENGTH && /^[!-~]+$/.test(token)) return token;
  const message = `The token in ${path ?? TOKEN_VARIABLE} must have at least ${LEAST_TOKEN_LENGTH} ASCII letters, digits or signs, and no space. \`openssl rand -hex 16\` makes one.`;
  throw new BicistreamError("USAGE", message);
}

/** Windows PowerShell saves a redirected token as UTF-16. */
async function textIn(path: string): Promise<string> {
  const bytes = await readFile(path).catch((cause) => refuseFile("The file of --van-token-file", cause));
  return new TextDecoder(bytes[0] === 0xff ? "utf-16le" : "utf-8").decode(bytes);
}

/** For the token's file, `name` must not be the path: a user may have given the token itself there by mistake. */
function refuseFile(name: string, cause: unknown): never {
  if (codeOf(cause) === "ENOENT") throw new BicistreamError("INPUT_MISSING", `${name} does not exist.`);
  throw new BicistreamError("INPUT_UNREADABLE", `${name} cannot be read (${codeOf(cause)}).`);
}
