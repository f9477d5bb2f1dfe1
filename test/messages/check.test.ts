import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { checkMessages } from "../../scripts/check-messages.js";

const en = { bikes: "{name} has {count, plural, one {a bike} other {# bikes}}." };

test.each([
  [{ bikes: "Bicis en {name}: {count, number}." }, null],
  [undefined, 'It must exist and export "es".'],
  [{}, '"bikes" is missing.'],
  [{ ...en, docks: "Anclajes" }, '"docks" is not in the English file.'],
  [{ bikes: "{nombre} tiene {count, number}." }, '"bikes" takes (count: number, nombre: text), but in English'],
  [{ bikes: "{name} tiene {count}." }, '"bikes" takes (count: text, name: text)'],
  [{ bikes: "{name} tiene {count, plural, one {una}}." }, "not a valid ICU message: MISSING_OTHER_CLAUSE"],
])("the build's check of the Spanish %j finds: %s", async (es, fault) => {
  const folder = mkdtempSync(join(tmpdir(), "messages-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  mkdirSync(join(folder, "area"));
  for (const [language, messages] of Object.entries({ en, es })) {
    const source = `export const ${language} = ${JSON.stringify(messages)} as const;`;
    if (messages) writeFileSync(join(folder, "area", `${language}.ts`), source);
  }
  expect(await checkMessages(folder)).toEqual(fault ? [expect.stringContaining(fault)] : []);
});
