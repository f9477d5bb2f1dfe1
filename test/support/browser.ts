import { accessSync, constants, statSync } from "node:fs";
import { delimiter, join } from "node:path";
import { type Browser, type BrowserContextOptions, chromium, type Page } from "playwright-core";
import { describe, it } from "vitest";

/** The first is preferred, because it draws the same pages with half the CPU time. */
const NAMES = [
  "chromium-headless-shell",
  "chromium",
  "chromium-browser",
  "google-chrome",
  "google-chrome-stable",
  "chrome.exe",
];
const MISSING = "No Chromium was found. Install it, or set CHROMIUM_PATH to its executable.";

function isProgram(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

const { CHROMIUM_PATH, PATH = "", CI } = process.env;
const onPath = NAMES.flatMap((name) => PATH.split(delimiter).map((folder) => join(folder, name)));
const executablePath = (CHROMIUM_PATH ? [CHROMIUM_PATH] : onPath).find(isProgram);

/** `describe`, where there is a Chromium. Otherwise a loud skip, which in CI is a failure. */
export const describeWithBrowser = (name: string, suite: () => void): void => {
  if (executablePath) {
    describe(name, suite);
  } else if (CI === "true") {
    it(name, () => Promise.reject(new Error(MISSING)));
  } else {
    process.stderr.write(`\nSKIPPED: ${name}. ${MISSING}\n\n`);
    describe.skip(name, suite);
  }
};

/** Playwright's own limit of 30 s for each action is too short for a busy machine. */
export async function newPage(browser: Browser, options?: BrowserContextOptions): Promise<Page> {
  const page = await browser.newPage(options);
  page.setDefaultTimeout(120_000);
  return page;
}

export function launchBrowser(): Promise<Browser> {
  if (!executablePath) return Promise.reject(new Error(MISSING));
  return chromium.launch({
    executablePath,
    args: [
      "--disable-gpu",
      "--disable-quic",
      "--no-first-run",
      "--disable-background-networking",
      "--disable-component-update",
      "--disable-sync",
    ],
  });
}
