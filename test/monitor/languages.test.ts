import { afterAll, expect, it } from "vitest";
import { noon, serveVans } from "../fleet/town.ts";
import { seriousViolations } from "../support/accessibility.ts";
import { describeWithBrowser } from "../support/browser.ts";
import { cleanUp } from "../support/cli.ts";
import { eventually, region, textOf, useBrowser } from "./browsing.ts";
import { at, City } from "./city.ts";

afterAll(cleanUp);

const SPANISH = { locale: "es-ES" };
const PHONE = { viewport: { width: 360, height: 740 }, hasTouch: true };

/** 12 stations are empty, 3 are full and 45 are low. */
function busyNoon() {
  const city = new City().ride("06-03 08:00", 20, 21, 12_345);
  for (let id = 1; id <= 60; id++) {
    const place = { latitude: 40.4 + (id % 8) / 200, longitude: -3.7 + id / 1600 };
    city.name(`${id}`, `Calle ${id}`, { place }).read("06-03 12:00", `${id}`, id <= 12 ? 0 : id <= 15 ? 24 : 1);
  }
  return city.tick("06-03 12:00");
}

/** The rows that are drawn, and that their list's lower edge passes through. */
const cutRows = (page) =>
  page
    .locator(".whole-rows li:visible")
    .evaluateAll((rows) =>
      rows
        .filter((row) => row.getBoundingClientRect().bottom > row.closest(".card").getBoundingClientRect().bottom + 1)
        .map((row) => row.textContent),
    );

it.each([
  ["es-MX,es;q=0.9,en;q=0.8", undefined, "", "es"],
  ["ca,es;q=0.8", undefined, "", "es"],
  ["de", undefined, "", "en"],
  ["es", "en", "", "en"],
  ["en", "en", "?lang=es", "es"],
  ["es", undefined, "?lang=%22xx", "es"],
])("a browser in %s, with --lang %s, gets /%s in %s", async (accepted, language, query, expected) => {
  const { url } = await new City().serve({ language });
  const response = await fetch(`${url}/${query}`, { headers: { "accept-language": accepted } });
  expect(await response.text()).toContain(`<html lang="${expected}">`);
  expect(response.headers.get("vary")).toBe("Accept-Language");
});

describeWithBrowser("the pages", () => {
  const open = useBrowser();

  it("speak a Spanish browser's language, also of trouble, and keep the selection when it is changed", async () => {
    const city = busyNoon();
    city.vitals.findTrouble = () => ({ kind: "feed_frozen", sinceMs: at("06-03 11:40"), text: "It is frozen." });
    city.vitals.ownSetbacks = [{ kind: "notices_failing", sinceMs: at("06-03 11:50"), detail: "HTTP 400", text: "" }];
    const page = await open((await city.serve()).url, SPANISH);
    await textOf(page.locator("header")).toMatch(/12:00 lun 3 jun 2019.*Reproducción/);
    await textOf(page.locator(".figures")).toMatch(/Vacías 12 Llenas 3 .*Viajes hoy 12\.345/);
    await textOf(page.getByRole("status")).toContain("congelada: sus últimos datos son de las 11:40 del 3 jun.");
    await textOf(page.getByRole("status")).toMatch(/avisos no se entregan desde las 11:50 del 3 jun.*HTTP 400/);
    await textOf(region(page, "Próximos traslados")).toMatch(/\d+ bicis de Calle \d+ a Calle \d+ \d,\d km/);
    await region(page, "Alertas abiertas").getByRole("button", { name: "Calle 1 Vacía desde las 12:00" }).click();
    await textOf(region(page, "Detalle de la estación")).toMatch(/Anclajes libres 24 .*Lectura de las 12:00/);

    await page.getByRole("link", { name: "English" }).click();
    await textOf(region(page, "Station detail")).toMatch(/Calle 1 .*Free docks 24/);
    await textOf(page.locator(".figures")).toContain("Trips today 12,345");
    await textOf(page.getByRole("status")).toContain("Notices have not been delivered since 11:50 on 3 Jun.");
  });

  it("list the urgent alerts first, each station once, and cut no row", async () => {
    const page = await open((await busyNoon().serve()).url, { viewport: { width: 1280, height: 690 } });
    const alerts = region(page, "Open alerts");
    const rows = alerts.locator("li:visible");
    await textOf(alerts).toMatch(/60 stations Urgent 15 At risk 45 Other 0 Calle 1 Empty .* Show \d+ more$/);
    for (const viewport of [{ width: 1280, height: 690 }, { width: 1280, height: 711 }, PHONE.viewport]) {
      await page.setViewportSize(viewport);
      await eventually(() => cutRows(page)).toEqual([]);
    }
    await alerts.getByRole("button", { name: /more$/ }).press("Enter");
    await eventually(() => rows.count()).toBe(15);
    await textOf(page.locator(":focus")).toMatch(/^Calle \d+ Empty/);
    await textOf(rows).not.toContain("Low");
    await alerts.getByRole("button", { name: "At risk" }).click();
    await textOf(rows).toContain("Low since 12:00");
  });

  it.each([
    ["light", "en-GB"],
    ["dark", "es-ES"],
  ])("have no serious fault of accessibility, in the %s theme and %s", async (colorScheme, locale) => {
    const city = noon().name("4", "Ópera").read("06-03 12:00", "4", 0, 0, true).tick("06-03 12:00");
    city.vitals.findTrouble = () => ({ kind: "kafka", detail: "ECONNREFUSED", text: "Waiting for Kafka" });
    const { url } = await serveVans(city);
    const page = await open(url, { colorScheme, locale });
    await page.locator(".vans .stop").first().waitFor();
    expect(await seriousViolations(page)).toEqual([]);
    await page.locator(".needs .row").first().click();
    await page.locator(".detail").getByRole("img").first().waitFor();
    expect(await seriousViolations(page)).toEqual([]);
    await page.goto(`${url}/driver?van=1`);
    await page.locator(".task").waitFor();
    expect(await seriousViolations(page)).toEqual([]);
  });

  it("lead a driver in the language of the address", async () => {
    const vans = await serveVans(noon());
    const page = await open(`${vans.url}/driver?lang=es`, PHONE);
    await page.getByRole("link", { name: "Furgoneta 1" }).tap();
    await textOf(region(page, "Próxima parada")).toMatch(/Colón Carga \d+ bicis Cuando llegues debería haber unas 24/);
    await page.getByRole("button", { name: "Hecho" }).tap();
    await textOf(region(page, "Próxima parada")).toMatch(/Sol Deja \d+ bicis Cuando llegues no debería quedar ninguna/);
    expect(await page.evaluate("document.documentElement.scrollWidth")).toBe(360);
  });
});
