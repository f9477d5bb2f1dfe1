import { asLanguage, DEFAULT_LANGUAGE } from "../domain/language.ts";
import { formatsIn } from "../messages/formats.ts";
import { mapMessages } from "../messages/index.ts";

/** The server or the report's writer puts the language in `<html lang>`. Tests in Node.js have no page. */
export const language = asLanguage(globalThis.document?.documentElement.lang) ?? DEFAULT_LANGUAGE;

export const format = formatsIn(language);

/** The words of the maps and charts, in the page's language. */
export const say = /* @__PURE__ */ mapMessages(language);
