import { expect, it } from "vitest";
import { NO_FILTERS } from "../../domain/filters.ts";
import { describeWithBrowser } from "../support/browser.ts";
import { eventually, region, useBrowser } from "./browsing.ts";
import { City } from "./city.ts";

describeWithBrowser("a dashboard with filters", () => {
  const open = useBrowser();

  it("names them, heads the deficits with the origins, and claims none of them for stock", async () => {
    const city = new City().ride("06-03 08:00", 1, 2, 30).read("06-03 09:00", "1", 0).tick("06-03 10:00");
    const retiro = { districts: ["Retiro"], ids: [] };
    const filters = { ...NO_FILTERS, area: [1, 2], areaNames: retiro, origins: [1] };
    city.totals.settings = { ...city.totals.settings, filters };
    const page = await open((await city.serve()).url);
    await eventually(() => page.locator(".notices p").allInnerTexts()).toEqual([
      "Filtered by district: Retiro.",
      "Trips are filtered by origin station id: 1. This leaves the stock readings whole.",
      "Every deficit, need and alert from trips is among the trips that start at station id 1.",
    ]);
    await page.getByRole("button", { name: "Running deficit" }).click();
    expect(await region(page, "All stations").innerText()).toContain("midnight, among the trips that start at");
  });
});
