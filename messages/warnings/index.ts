import type { Language } from "../../domain/language.ts";
import type { Warning, WarningCode, Wording } from "../../domain/warning.ts";
import { type Given, translators } from "../translator.ts";
import { en } from "./en.ts";
import { es } from "./es.ts";

export const warningMessages = translators({ en, es });

type WarningKey = keyof typeof en;

/** A warning with its parameters, so that a page can say it in another language. */
export function warning<K extends WarningKey & `${WarningCode}.${string}`>(
  key: K,
  ...values: Given<(typeof en)[K]>
): Warning {
  const wording = { key, values: (values[0] ?? {}) as Wording["values"] };
  return { code: key.split(".")[0]!, message: warningMessages("en")(key, ...values), wording };
}

/** Why a file cannot be used. For the reason `other`, `detail` is English that follows the file's name. */
export interface Why {
  readonly reason: "empty" | "noData" | "unopened" | "archive" | "spreadsheet" | "other";
  readonly detail: string;
}

export const why = (reason: Why["reason"], detail = ""): Why => ({ reason, detail });
export const whyText = (cause: Why): string => warningMessages("en")("why", cause);

/** Stands for the warnings of this code that a list leaves out. */
export const moreWarnings = (code: string, count: number): Warning => ({
  code,
  message: warningMessages("en")("more", { code, count }),
  wording: { key: "more", values: { code, count } },
});

export const rejectedRows = (count: number): Warning[] =>
  count > 0 ? [warning("REJECTED_ROWS.count", { count })] : [];

/** A warning from another release may have no wording that we know. It stays in English, since it must not be lost. */
export function warningIn(language: Language, { message, wording }: Warning): string {
  if (!wording || !Object.hasOwn(en, wording.key)) return message;
  return warningMessages(language)(wording.key as WarningKey, wording.values as never);
}
