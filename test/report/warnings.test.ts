import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { NO_FILTERS } from "../../domain/filters.ts";
import { replay } from "../../index.ts";
import { filterPhrases } from "../../messages/filters/index.ts";
import { warning } from "../../messages/warnings/index.ts";
import { bounded } from "../../producers/replay/intake.ts";
import { controlReader, encodeControl } from "../../schemas/control.ts";
import { Schema, toBranch } from "../../schemas/schema.ts";
import { pageWarnings, warningsOf } from "../../sinks/warnings.ts";
import { cleanUp, scratchFolder } from "../support/cli.ts";
import { core, lastTick } from "../support/core.ts";
import { suspectFiles } from "../support/suspect-files.ts";
import { HOUR, reading, times, trip, writeTrips } from "../support/trips.ts";

afterAll(cleanUp);

/** The warnings of a run as the API gives them, and as its Spanish report says them. */
async function runInSpanish(folder, options = {}) {
  const out = scratchFolder();
  const { warnings, done } = replay([folder], { ...options, out, lang: "es" });
  await done.catch(() => {});
  const page = readFileSync(join(out, "report.html"), "utf8");
  const said = Array.from(page.matchAll(/"notice warning">.*?<\/strong> (.*?)<\/p>/g), ([, text]) => text);
  return { given: await warnings, said };
}

test("the report says a run's warnings in Spanish, and the API gives a code and an English message", async () => {
  const { folder, catalogue } = suspectFiles();
  const { given, said } = await runInSpanish(folder, { stations: [catalogue], filters: { districts: ["Centro"] } });
  expect(said).toEqual([
    expect.stringMatching(/^Se ha omitido .*july.csv, que no .+\.$/),
    expect.stringMatching(/^Entre .* los viajes de 3 días: 11–13 de junio de 2021\. .* algún archivo\.$/),
    expect.stringMatching(/^--district ha excluido 2 viajes .* de 1 estación \(id 6\); .* con --stations\.$/),
    "No se ha podido leer 1 fila, y ninguna cifra la incluye. El motivo está en rejected.jsonl.",
  ]);
  expect(given[0]).toEqual({ code: "SKIPPED_FILE", message: expect.stringMatching(/^Skipped .*july.csv, which /) });
});

test("a file that is lost is named once, with the reason in Spanish", async () => {
  const folder = scratchFolder();
  writeFileSync(writeTrips(folder, [trip("2021-06-10T06:00Z", 5, 6)], "june.json"), '{"_id": {"$o', { flag: "a" });
  writeFileSync(join(folder, "july.rar"), "Rar!\x1a\x07\x00 and so on");
  writeFileSync(join(folder, "blank, which {is}.txt"), "");
  writeFileSync(join(folder, "words.txt"), "Some words\nand some more\n");
  const { given, said } = await runInSpanish(folder);
  expect(said.slice(0, 4)).toEqual([
    expect.stringMatching(/^En los resultados falta .*july.rar, porque es un tipo de archivo comprimido/),
    expect.stringMatching(/june.json está cortado en la línea 2, y falta el resto\. Consigue una copia entera\.$/),
    expect.stringMatching(/^Se ha omitido .*blank, which \{is\}.txt, que está vacío\.$/),
    expect.stringMatching(/^Se ha omitido .*words.txt, que no contiene viajes ni lecturas de estaciones\.$/),
  ]);
  expect(given.filter(({ message }) => message.includes("july.rar"))).toHaveLength(2);
});

const inSpanish = (totals) => pageWarnings(totals, "es").map(({ message }) => message);

test("a long list of gaps is cut, in each language", () => {
  const readings = times(9, (i) => reading(Date.parse("2019-07-01T10:00Z") + 48 * i * HOUR, "1", 1, 1));
  const totals = core().feed(...readings, lastTick());
  expect(inSpanish(totals)[0]).toMatch(/lecturas de 8 días: 2 de julio de 2019, .* y otras posteriores\. /);
  expect(warningsOf(totals)[0].message).toMatch(/readings of 8 days .*: 2019-07-02, .*-12 and later ones\. /);
});

/** The totals of a replay whose warnings have been through the control topic. */
function storedWith(warnings, encode = encodeControl) {
  const record = { kind: "replay", id: "r", order: 1, files: [], simulated: false, published: 0, hours: [], warnings };
  const totals = core().feed(lastTick());
  totals.noteReplays([controlReader().read(Buffer.from(encode({ ...record, ended: true })))]);
  return totals;
}

test("the control topic keeps a warning's parameters", () => {
  const cuts = times(52, (i) => warning("INCOMPLETE.cut", { file: `${100 + i}.csv`, line: "7", isInferred: true }));
  const said = inSpanish(storedWith(bounded(cuts)));
  expect(said[0]).toMatch(/^100.csv está cortado en la línea 7, .* añade un salto de línea al final\.$/);
  expect(said.slice(50)).toEqual(["Esta lista omite 2 avisos más con el código INCOMPLETE."]);
});

test("a warning that format 2 stored as text, or a later release with a new key, is shown as it is", () => {
  const old = { code: "OVERLAP", message: "a.json and b.csv both hold the trips of 2021-06-10." };
  const inFormat2 = (record) => Schema.load("control-format-2").encode({ body: toBranch(record) });
  expect(pageWarnings(storedWith([old], inFormat2), "es")).toEqual([old]);
  const later = { code: "NEW", message: "Something new went wrong." };
  expect(pageWarnings(storedWith([{ ...later, wording: { key: "NEW.one", values: {} } }]), "es")).toEqual([later]);
});

test("filters are named in the report's language", () => {
  const filters = {
    ...NO_FILTERS,
    userTypes: [1],
    origins: [1, 2, 3],
    season: "autumn",
    firstDay: 0,
    maxDurationS: 14_399,
  };
  expect(filterPhrases({ filters }, "es")).toEqual([
    "tipo de usuario: abono anual",
    "id de la estación de origen: 1–3",
    "época del año: otoño",
    "desde el 1 de enero de 1970",
    "duración máxima de 14.399 s",
  ]);
});
