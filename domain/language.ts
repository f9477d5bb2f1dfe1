/** The languages of the pages and notices. CSV files, logs and topics are the same in all of them. */
export const LANGUAGES = ["en", "es"] as const;
export type Language = (typeof LANGUAGES)[number];
export const DEFAULT_LANGUAGE: Language = "en";

/** The locale in which each language writes numbers and dates. The machine's own locale never matters. */
export const LOCALES: Record<Language, string> = { en: "en-GB", es: "es-ES" };

export const asLanguage = (code: unknown): Language | undefined => LANGUAGES.find((language) => language === code);
