import { createHash, timingSafeEqual } from "node:crypto";
import { isIPv4 } from "node:net";
import type { RequestHandler } from "express";
import { Refusal } from "./refusal.ts";

const isLoopback = (host: string) =>
  host.toLowerCase() === "localhost" || host === "::1" || (isIPv4(host) && host.startsWith("127."));

/**
 * The token depends on how the server is set up, and not on the request. A request cannot prove that it is local,
 * because a proxy's requests also come from this machine and may name it in `Host`.
 */
export const needsToken = (host: string, allowedHosts: readonly string[]): boolean =>
  !isLoopback(host) || allowedHosts.length > 0;

/** All digests have the same length, so comparing them does not reveal the token's length. */
const digest = (text: string) => createHash("sha256").update(text).digest();

/** Takes the token only from the `Authorization` header, because proxies log queries. A null token allows everyone. */
export function checkToken(token: string | null): RequestHandler {
  const expected = token === null ? null : digest(token);
  return ({ headers }, response, next) => {
    const [, given = ""] = /^Bearer +(\S+)$/i.exec(headers.authorization ?? "") ?? [];
    if (expected && !timingSafeEqual(digest(given), expected)) {
      response.set("www-authenticate", "Bearer");
      throw new Refusal(401, "This needs the vans' token, in the header `Authorization: Bearer TOKEN`.");
    }
    next();
  };
}
