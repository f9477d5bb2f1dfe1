import { join } from "node:path";
import { grouped } from "../../common/safe-text.ts";
import { runTrial, type TrialOptions } from "../../pipeline/commands/trial.ts";
import { originRefusal } from "../../pipeline/options/counting.ts";
import type { FilterOptions } from "../../pipeline/options/shared.ts";
import { failOnWarnings, type StrictOptions } from "../../pipeline/warnings.ts";
import { type Entry, POLICY_NAMES, savedByLastVan } from "../../vans/trial/compare.ts";
import { failed } from "../../vans/trial/rules.ts";
import type { Session } from "../session.ts";

const LONGEST_BAR = 20;

export async function trial(
  session: Session,
  options: TrialOptions & StrictOptions & Pick<FilterOptions, "origin">,
  paths: readonly string[],
): Promise<void> {
  if (options.origin) throw originRefusal("trial");
  const { entries, notes, warnings } = await runTrial(session, options, paths);
  console.log(["", ...describe(entries), "", ...notes].join("\n"));
  session.log.info(`The scores are in ${join(options.out, "trial.csv")}, and their chart in trial.html.`);
  failOnWarnings(options, warnings);
}

function describe(entries: readonly Entry[]): string[] {
  const most = Math.max(1, ...entries.map((entry) => savedByLastVan(entries, entry) ?? 0));
  const rows = entries.map((entry) => {
    const saved = savedByLastVan(entries, entry);
    const figures = [entry.vans, failed(entry), entry.noBike, entry.noDock, ...(saved === null ? [] : [saved])];
    const bar = "█".repeat(Math.round((LONGEST_BAR * Math.max(0, saved ?? 0)) / most));
    return `${row(POLICY_NAMES[entry.policy], figures.map(grouped))} ${bar}`.trimEnd();
  });
  return [`${row("", ["vans", "failed", "no bike", "no dock", "avoided"])} by the last van`, ...rows];
}

const row = (label: string, cells: readonly string[]): string =>
  label.padEnd(14) + cells.map((cell) => cell.padStart(9)).join("");
