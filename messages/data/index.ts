/**
 * Names and credits in the reader's language. When the data has none, we store our own English text in its place,
 * because topics and files are the same in every language. So a name that equals that English text is translated.
 */
import type { Language } from "../../domain/language.ts";
import type { System } from "../../domain/system.ts";
import { translators } from "../translator.ts";
import { en } from "./en.ts";
import { es } from "./es.ts";

const dataMessages = translators({ en, es });

export function stationNameIn(language: Language, id: string, name: string | null | undefined): string {
  return name && name !== dataMessages("en")("station", { id }) ? name : dataMessages(language)("station", { id });
}

export function systemNameIn(language: Language, { name }: Pick<System, "name">): string {
  const key = (["unnamedSystem", "unnamedFeed"] as const).find((unnamed) => en[unnamed] === name);
  return key ? dataMessages(language)(key) : name;
}

/** The credit and the licence in one line. An owner's own words are never translated. */
export function creditIn(language: Language, system: System): string {
  const t = dataMessages(language);
  const given = system.credit === en.unknownOwner ? t("unknownOwner") : system.credit;
  const credit = given ?? t("dataFrom", { name: systemNameIn(language, system) });
  return system.licence === null ? credit : t("withLicence", { credit, licence: system.licence });
}
