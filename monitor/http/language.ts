import { type Response, Router } from "express";
import { asLanguage, DEFAULT_LANGUAGE, LANGUAGES, type Language } from "../../domain/language.ts";

/** Settles each request's language: that of `?lang=` in its address, else of `--lang`, else of the browser. */
export const chooseLanguage = (told: Language | undefined): Router =>
  Router().use((request, response, next) => {
    response.locals.language = asLanguage(request.query.lang) ?? told ?? request.acceptsLanguages(...LANGUAGES);
    next();
  });

/** For an answer whose words depend on it, which a cache must then keep apart. */
export function languageOf(response: Response): Language {
  response.vary("Accept-Language");
  return asLanguage(response.locals.language) ?? DEFAULT_LANGUAGE;
}
