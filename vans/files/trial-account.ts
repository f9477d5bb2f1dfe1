import { printable } from "../../common/safe-text.ts";
import { dateText } from "../../domain/calendar.ts";
import type { Language } from "../../domain/language.ts";
import type { System } from "../../domain/system.ts";
import { creditIn } from "../../messages/data/index.ts";
import { formatsIn } from "../../messages/formats.ts";
import { vanPageMessages } from "../../messages/index.ts";
import type { Comparison } from "../trial/compare.ts";
import { type Trial, WARM_UP_DAYS } from "../trial/rules.ts";

/** A trial's scores, with counts of the trips that were adjusted or left out. */
export interface TrialAccount extends Comparison {
  readonly trial: Trial;
  /** Trips whose start was known only to the hour, and the seed that spread them over it. */
  readonly spread: number;
  readonly seed: number;
  /** These four fields count the trips that were left out. */
  readonly withoutStation: number;
  readonly withoutDuration: number;
  readonly duplicates: number;
  readonly rejected: number;
  readonly simulated: boolean;
  readonly lacksInput?: boolean;
  /** Whose data it is, or null if there is nobody to credit. */
  readonly system: System | null;
}

/** What the trial assumed and what it cannot show, in sentences. The terminal's dates are as in the result files. */
export function trialNotes(
  account: TrialAccount,
  language: Language = "en",
  dateName = (date: string) => date,
): string[] {
  const { trial, spread, seed, system } = account;
  const t = vanPageMessages(language);
  const reasons = (["withoutStation", "withoutDuration", "duplicates", "rejected"] as const).flatMap((reason) =>
    account[reason] > 0 ? [t(`note.${reason}`, { count: account[reason] })] : [],
  );
  const notes = [
    account.simulated && t("note.simulated"),
    account.lacksInput === true && t("note.incomplete"),
    t("note.scored", {
      first: dateName(dateText(trial.split)),
      last: dateName(dateText(trial.to)),
      zone: trial.calendar.timeZone,
      stations: trial.docks.size,
      bikes: trial.capacity,
      depot: printable(trial.depot),
    }),
    t("note.recorded"),
    t("note.stock", { share: formatsIn(language).percent(trial.fill), days: WARM_UP_DAYS }),
    spread > 0 && t("note.spread", { count: spread, seed: String(seed) }),
    reasons.length > 0 && t("note.leftOut", { reasons: reasons.join(", ") }),
    !account.simulated && system !== null && printable(creditIn(language, system)),
  ];
  return notes.filter((note) => note !== false);
}
