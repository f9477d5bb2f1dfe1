import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, expect, it } from "vitest";
import { eventually, region, textOf, useBrowser } from "../monitor/browsing.ts";
import { describeWithBrowser } from "../support/browser.ts";
import { cleanUp, scratchFolder } from "../support/cli.ts";
import { noon, serveVans } from "./town.ts";

afterAll(cleanUp);

const PHONE = { viewport: { width: 360, height: 700 }, hasTouch: true, isMobile: true };
const MARKUP = "<img src=x onerror=alert(1)>Colón";
const TOKEN = "made-up-for-this-test";

describeWithBrowser("the vans' pages", () => {
  const open = useBrowser();

  it("lead a driver with a phone from the token to the second stop", async () => {
    const vanTokenFile = join(scratchFolder(), "token");
    writeFileSync(vanTokenFile, TOKEN);
    const vans = await serveVans(noon().name("2", MARKUP).tick("06-03 12:00"), { vanTokenFile });
    const page = await open(`${vans.url}/driver`, PHONE);
    const addresses = [];
    page.on("request", (request) => addresses.push(request.url()));
    const tap = (name) => page.getByRole("button", { name }).first().tap();
    await page.getByRole("link", { name: "Van 1" }).tap();
    await page.getByLabel("token").fill(TOKEN);
    await tap("Continue");

    const stop = region(page, "Next stop");
    await textOf(stop).toContain(MARKUP);
    await textOf(stop).toMatch(/Load \d+ bikes It should have about 24 bikes.*no free dock/);
    expect(await stop.getByRole("link").getAttribute("href")).toMatch(/destination=40\.41\d*,-3\.69/);
    expect(await page.evaluate("document.documentElement.scrollWidth")).toBe(360);
    const { bikes } = (await vans.van()).heading;
    await tap("One fewer");
    await tap("Done");
    await textOf(page.locator("header")).toBe(`Van 1 ${bikes - 1} of 20 bikes`);
    await textOf(stop).toMatch(/Sol Leave \d+ bikes/);

    await page.reload();
    await tap("Skip");
    await textOf(page.locator("main")).not.toContain("Sol");
    expect(addresses.join()).not.toContain(TOKEN);
  });

  it("show each van's stops on the dashboard, and say when the shift starts", async () => {
    const city = noon().name("2", MARKUP).tick("06-03 12:00");
    const vans = await serveVans(city);
    const page = await open(vans.url);
    await textOf(region(page, "Vans")).toContain(`${MARKUP} Load`);
    await textOf(page.locator(".map .van-stop")).toContain("1a 1b");
    await vans.nextStop();
    await eventually(() => page.locator(".map .move:not(.planned)").count()).toBe(1);
    city.read("06-03 23:00", "1", 0).tick("06-03 23:00");
    await textOf(region(page, "Vans")).toContain("The next shift starts at 06:00");
  });
});
