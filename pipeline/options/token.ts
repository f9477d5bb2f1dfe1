import { readFile } from "node:fs/promises";
import { isLoopback } from "../../common/loopback.ts";
import { BicistreamError, codeOf } from "../../domain/errors.ts";
import { textOf } from "../../producers/input/text/encoding.ts";
import { type DashboardOptions, DEFAULT_HOST } from "./shared.ts";

const TOKEN_VARIABLE = "BICISTREAM_VAN_TOKEN";
const LEAST_TOKEN_LENGTH = 16;

/** The token that a request needs to change anything, or null if there is none. No message ever quotes it. */
export async function tokenOf(options: DashboardOptions, environment: NodeJS.ProcessEnv): Promise<string | null> {
  const { host = DEFAULT_HOST, allowHost = [], vanTokenFile: path } = options;
  const given = path === undefined ? environment[TOKEN_VARIABLE] || undefined : await textIn(path);
  if (given === undefined) {
    // A request cannot prove that it is local, because a proxy's requests also come from this machine.
    if (!options.vans || (isLoopback(host) && allowHost.length === 0)) return null;
    const message = `With this --host or --allow-host, other machines can reach the vans, so drivers need a token. Give --van-token-file FILE, or set ${TOKEN_VARIABLE}.`;
    throw new BicistreamError("USAGE", message);
  }
  const token = given.trim();
  if (token.length >= LEAST_TOKEN_LENGTH && /^[!-~]+$/.test(token)) return token;
  const message = `The token in ${path ?? TOKEN_VARIABLE} must have at least ${LEAST_TOKEN_LENGTH} ASCII letters, digits or signs, and no space. \`openssl rand -hex 16\` makes one.`;
  throw new BicistreamError("USAGE", message);
}

const textIn = (path: string): Promise<string> =>
  readFile(path).then(textOf, (cause) => refuseFile("The file of --van-token-file", cause));

/** For the token's file, `name` must not be the path: a user may have given the token itself there by mistake. */
export function refuseFile(name: string, cause: unknown): never {
  if (codeOf(cause) === "ENOENT") throw new BicistreamError("INPUT_MISSING", `${name} does not exist.`);
  throw new BicistreamError("INPUT_UNREADABLE", `${name} cannot be read (${codeOf(cause)}).`);
}
