import { createHash, timingSafeEqual } from "node:crypto";
import type { RequestHandler } from "express";
import { Refusal } from "./refusal.ts";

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
