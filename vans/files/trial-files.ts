import { DEFAULT_LANGUAGE, type Language } from "../../domain/language.ts";
import { csvOf } from "../../sinks/files/csv.ts";
import type { ResultFile } from "../../sinks/folder/result-folder.ts";
import type { Entry } from "../trial/compare.ts";
import { failed } from "../trial/rules.ts";
import type { TrialAccount } from "./trial-account.ts";
import { trialPage } from "./trial-page.ts";

export const trialFiles = (account: TrialAccount, language: Language = DEFAULT_LANGUAGE): ResultFile[] => [
  { name: "van-log.csv", content: () => logCsv(account) },
  { name: "trial.csv", content: () => trialCsv(account.entries) },
  { name: "trial.html", content: () => trialPage(account, language) },
];

const byKey = (a: Entry, b: Entry): number =>
  Number(a.policy > b.policy) - Number(a.policy < b.policy) || a.vans - b.vans;

const trialCsv = (entries: readonly Entry[]): Buffer =>
  csvOf(
    "policy,vans,trips,failed,no_bike,no_dock,bikes_moved,van_km",
    entries.toSorted(byKey).map((entry) => {
      const { policy, vans, trips, noBike, noDock, bikesMoved, vanKm } = entry;
      return [policy, vans, trips, failed(entry), noBike, noDock, bikesMoved, Math.round(vanKm)];
    }),
  );

const logCsv = ({ log, trial }: TrialAccount): Buffer =>
  csvOf(
    "time,van,station,bikes",
    log.map(({ timeMs, van, station, bikes }) => [trial.calendar.secondText(timeMs), van, station, bikes]),
  );
