import { afterAll, beforeAll, expect, onTestFinished } from "vitest";
import { launchBrowser, newPage } from "../support/browser.ts";

/** Gives a suite one Chromium. Its `open` fails the test on any script error, policy breach or foreign request. */
export function useBrowser() {
  let browser;
  beforeAll(async () => {
    browser = await launchBrowser();
  });
  afterAll(() => browser?.close());

  return async function open(url, options = {}) {
    const page = await newPage(browser, {
      viewport: { width: 1440, height: 900 },
      timezoneId: "Asia/Tokyo",
      ...options,
    });
    const faults = [];
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("dialog", (dialog) => faults.push(dialog.message()));
    page.on("console", (message) => /Content.Security.Policy/i.test(message.text()) && faults.push(message.text()));
    page.on(
      "request",
      (request) => /^(data:|http:\/\/127\.0\.0\.1:)/.test(request.url()) || faults.push(request.url()),
    );
    onTestFinished(async () => {
      await page.close();
      expect(faults).toEqual([]);
    });
    await page.goto(url);
    return page;
  };
}

export const region = (page, name) => page.getByRole("region", { name });

export const eventually = (read) => expect.poll(read);

/** The text of whatever matches, on one line. */
export const textOf = (locator) =>
  eventually(async () => (await locator.allInnerTexts()).join(" ").replace(/\s+/g, " "));
