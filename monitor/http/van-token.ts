import { createHash, timingSafeEqual } from "node:crypto";
import { isIPv4 } from "node:net";
import type { RequestHandler } from "express";
import { Refusal } from "./refusal.ts";

const isLoopback = (host: string) =>
  host.toLowerCase() === "localhost" || host === "::1" || (isIPv4(host) && host.startsWith("127."));

/** A proxy's requests come from this machine and may name it in `Host`, so no single request can prove itself local. */
export const needsToken = (host: string, allowedHosts: readonly string[]): boolean =>
  !isLoopback(host) || allowedHosts.length > 0;

/** Digests are of one length, so comparing them tells nothing of the token's either. */
const digest = (text: string) => createHash("sha256").update(text).digest();

/** Takes the token from the `Authorization` header alone, since proxies log queries. With none, it lets all through. */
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
