import { type Response, Router } from "express";
import { asLanguage, DEFAULT_LANGUAGE, LANGUAGES, type Language } from "../../domain/language.ts";

/** Chooses each request's language: first `?lang=` in its address, then `--lang`, then the browser's language. */
export const chooseLanguage = (told: Language | undefined): Router =>
  Router().use((request, response, next) => {
    response.locals.language = asLanguage(request.query.lang) ?? told ?? request.acceptsLanguages(...LANGUAGES);
    next();
  });

/** Returns the chosen language, and tells caches that the response depends on the browser's language. */
export function languageOf(response: Response): Language {
  response.vary("Accept-Language");
  return asLanguage(response.locals.language) ?? DEFAULT_LANGUAGE;
}
