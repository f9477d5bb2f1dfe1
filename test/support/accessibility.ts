import axe from "axe-core";
import type { Page } from "playwright-core";

/** What axe finds serious or critical on the page as it now stands: a line for each element, so expect `[]`. */
export async function seriousViolations(page: Page): Promise<string[]> {
  // The pages' content security policy would refuse a script element, but it does not apply to this.
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate<axe.AxeResults>('axe.run({ resultTypes: ["violations"] })');
  return violations
    .filter(({ impact }) => impact === "serious" || impact === "critical")
    .flatMap(({ id, nodes }) => nodes.map(({ target, failureSummary }) => `${id} at ${target}: ${failureSummary}`));
}
