/** What a request must pass before it is granted. */

import { createHash, timingSafeEqual } from "node:crypto";
import { isIP } from "node:net";
import type { RequestHandler } from "express";
import helmet from "helmet";
import type { z } from "zod";

/** A request that is not granted. Its message is a whole sentence for the client. */
export class Refusal extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

/** Parses the input. If it does not fit the schema, refuses the request with this advice. */
export function read<Value>(schema: z.ZodType<Value>, input: unknown, advice: string): Value {
  const result = schema.safeParse(input);
  if (!result.success) throw new Refusal(400, advice);
  return result.data;
}

export const securityHeaders = (imageSources: readonly string[]): RequestHandler =>
  helmet({
    contentSecurityPolicy: {
      useDefaults: false,
      directives: {
        defaultSrc: ["'none'"],
        scriptSrc: ["'self'"],
        styleSrc: ["'self'"],
        connectSrc: ["'self'"],
        imgSrc: ["'self'", "data:", ...imageSources],
        baseUri: ["'none'"],
        formAction: ["'none'"],
        frameAncestors: ["'none'"],
      },
    },
    // Tile servers refuse requests that do not say which site they are for.
    referrerPolicy: { policy: "strict-origin-when-cross-origin" },
    // We serve plain HTTP. The proxy in front of us decides whether a name is pinned to HTTPS.
    strictTransportSecurity: false,
  });

/**
 * Refuses requests from the pages of other sites. A site that points its own name at this machine (DNS rebinding) is
 * detected by `Host`. A site that simply sends us a request is detected by `Origin`. An IP address in `Host` is always
 * safe, because it cannot be rebound.
 */
export function checkHostAndOrigin(names: readonly string[]): RequestHandler {
  const allowed = new Set(names.flatMap((name) => parsed(`http://${name}`)?.hostname ?? []));
  const isOurs = (name: string) =>
    allowed.has(name) || /(^|\.)localhost$/.test(name) || isIP(name.replace(/^\[|\]$/g, "")) !== 0;

  return ({ headers }, _response, next) => {
    const host = parsed(`http://${headers.host ?? ""}`);
    if (!host || !isOurs(host.hostname)) {
      throw new Refusal(403, "This server does not answer to that name. Start it with --allow-host NAME.");
    }
    if (headers.origin !== undefined) {
      const origin = parsed(headers.origin);
      // A proxy may rewrite `Host`. We then recognise our own page's origin only because its name is allowed.
      const proxied = origin?.port === "" && allowed.has(origin.hostname) && !isLocal(origin.hostname);
      if (origin?.host !== host.host && !proxied) throw new Refusal(403, "Requests from other sites are refused.");
    }
    next();
  };
}

const isLocal = (name: string) => name === "localhost" || name === "[::1]" || name.startsWith("127.");
const parsed = (url: string) => (URL.canParse(url) ? new URL(url) : null);

/** All digests have the same length, so comparing them does not reveal the token's length. */
const digest = (text: string) => createHash("sha256").update(text).digest();

/** Takes the token only from the `Authorization` header, because proxies log queries. A null token allows everyone. */
export function checkToken(token: string | null): RequestHandler {
  const expected = token === null ? null : digest(token);
  return ({ headers }, response, next) => {
    const [, given = ""] = /^Bearer +(\S+)$/i.exec(headers.authorization ?? "") ?? [];
    if (expected && !timingSafeEqual(digest(given), expected)) {
      response.set("www-authenticate", "Bearer");
      throw new Refusal(401, "This needs the token, in the header `Authorization: Bearer TOKEN`.");
    }
    next();
  };
}
