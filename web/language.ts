import { asLanguage, DEFAULT_LANGUAGE } from "../domain/language.ts";
import { formatsIn } from "../messages/formats.ts";

/** The server or the report's writer puts the language in `<html lang>`. Tests in Node.js have no page. */
export const language = asLanguage(globalThis.document?.documentElement.lang) ?? DEFAULT_LANGUAGE;

export const format = formatsIn(language);
