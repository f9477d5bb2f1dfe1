import type { Language } from "../../domain/language.ts";
import { BICIMAD, isBicimad, type System } from "../../domain/system.ts";
import { reportMessages } from "../../messages/report/index.ts";

/**
 * This is not in `wording.ts`, because that file is bundled into the page's script. BiciMAD's credit would then be in
 * the reports of other cities.
 */
export const userTypeNameIn = (language: Language, code: number, system: Pick<System, "id"> = BICIMAD): string =>
  reportMessages(language)(isBicimad(system) ? "bicimadUserType" : "othersUserType", { code: String(code) });
