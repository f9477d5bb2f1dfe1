import type { Language } from "../../domain/language.ts";
import { BICIMAD, isBicimad, type System } from "../../domain/system.ts";
import { reportMessages } from "../../messages/report/index.ts";

/** Apart from `wording.ts`, which the page's script holds: BiciMAD's credit must not ride along into other cities' pages. */
export const userTypeNameIn = (language: Language, code: number, system: Pick<System, "id"> = BICIMAD): string =>
  reportMessages(language)(isBicimad(system) ? "bicimadUserType" : "othersUserType", { code: String(code) });
