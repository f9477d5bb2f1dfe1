import { expect, test } from "vitest";
import { formatsIn } from "../../messages/formats.ts";

const HOUR_MS = 3_600_000;

test.each([
  ["decimal", [-12345.5, 2], "−12,345.50", "−12.345,50"],
  ["decimal", [-0.001, 2], "0.00", "0,00"],
  ["amount", [1 / 365], "0.0027", "0,0027"],
  ["signed", [12.34], "+12.3", "+12,3"],
  ["percent", [0], "0%", "0 %"],
  ["percent", [0.125], "12.5%", "12,5 %"],
  ["percent", [0.0001], "<0.1%", "<0,1 %"],
  ["percent", [0.9999], ">99.9%", ">99,9 %"],
  ["percent", [0.996, 0], ">99%", ">99 %"],
  ["percent", [1], "100%", "100 %"],
  ["duration", [400], "0 s", "0 s"],
  ["duration", [-725_000], "−12 min 5 s", "−12 min 5 s"],
  ["duration", [HOUR_MS - 1], "1 h", "1 h"],
  ["duration", [75.6 * HOUR_MS], "3 d 4 h", "3 d 4 h"],
  ["elapsed", [HOUR_MS - 1], "59 min", "59 min"],
  ["elapsed", [-5], "<1 min", "<1 min"],
  ["day", ["2020-04-22"], "Wednesday 22 April 2020", "miércoles 22 de abril de 2020"],
  ["month", ["2020-04", "short"], "Apr 2020", "abr 2020"],
  ["monthOfYear", [12], "December", "diciembre"],
  ["weekday", [6], "Sunday", "domingo"],
  ["period", ["2020-04-01", "2020-04-30"], "1–30 April 2020", "1–30 de abril de 2020"],
  ["period", ["2020-04-19", "2020-05-01"], "19 April – 1 May 2020", "19 de abril – 1 de mayo de 2020"],
])("%s of %j is %s, or %s", (name, values, english, spanish) => {
  const written = ["en", "es"].map((language) => formatsIn(language)[name](...values));
  expect(written.map((text) => text.replaceAll("\u00a0", " "))).toEqual([english, spanish]);
});
