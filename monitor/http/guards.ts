import { isIP } from "node:net";
import type { RequestHandler } from "express";
import helmet from "helmet";
import { Refusal } from "./refusal.ts";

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
