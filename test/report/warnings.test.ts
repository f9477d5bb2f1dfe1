/** The report recognises warnings by their English text, so each one here comes from the code that writes it. */
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { NO_FILTERS } from "../../domain/filters.ts";
import { rejectedRows } from "../../domain/warning.ts";
import { replay } from "../../index.ts";
import { filterPhrases } from "../../messages/filters/index.ts";
import { Skips } from "../../producers/input/containers/skip.ts";
import { NO_DATA } from "../../producers/input/recognise.ts";
import { bounded } from "../../producers/replay/reading-notes.ts";
import { warningIn } from "../../sinks/report/warnings.ts";
import { warningsOf } from "../../sinks/warnings.ts";
import { cleanUp, scratchFolder } from "../support/cli.ts";
import { core, lastTick } from "../support/core.ts";
import { suspectFiles } from "../support/suspect-files.ts";
import { HOUR, reading, times, trip, writeTrips } from "../support/trips.ts";

afterAll(cleanUp);

const inSpanish = (warnings) => warnings.map(({ message }) => warningIn("es", message));

test("the warnings of a run are told in Spanish", async () => {
  const { folder, catalogue } = suspectFiles();
  const { warnings } = replay([folder], { stations: [catalogue], filters: { districts: ["Centro"] } });
  expect(inSpanish(await warnings)).toEqual([
    expect.stringMatching(/^Se ha omitido .*july.csv, que no .+\.$/),
    expect.stringMatching(/^Entre .* los viajes de 3 días: 11–13 de junio de 2021\. .* algún archivo\.$/),
    expect.stringMatching(/^--district ha excluido 2 viajes .* de 1 estación \(id 6\); .* con --stations\.$/),
    "No se ha podido leer 1 fila, y ninguna cifra la incluye. El motivo está en rejected.jsonl.",
  ]);
});

test("so are skipped files, long lists and gaps in stock", () => {
  const skips = new Skips(null, () => {});
  for (const why of ["is empty", NO_DATA]) skips.notData("a, b.csv", why);
  const many = bounded(times(52, (i) => ({ code: "OVERLAP", message: String(i) }))).slice(-1);
  const readings = times(9, (i) => reading(Date.parse("2019-07-01T10:00Z") + 48 * i * HOUR, "1", 1, 1));
  const gaps = warningsOf(core().feed(...readings, lastTick()));
  expect(inSpanish([...skips.warnings, ...many, ...rejectedRows(12_345), ...gaps])).toEqual([
    "Se ha omitido a, b.csv, que está vacío.",
    "Se ha omitido a, b.csv, que no contiene viajes ni lecturas de estaciones.",
    "Esta lista omite 2 avisos más con el código OVERLAP.",
    expect.stringMatching(/^No se han podido leer 12\.345 filas/),
    expect.stringMatching(/lecturas de 8 días: 2 de julio de 2019, .* y otras posteriores\. .* archivo\.$/),
  ]);
});

test("so is input that is incomplete", async () => {
  const folder = scratchFolder();
  writeFileSync(writeTrips(folder, [trip("2021-06-10T06:00Z", 5, 6)], "june.json"), '{"_id": {"$o', { flag: "a" });
  writeFileSync(join(folder, "july.rar"), "Rar!\x1a\x07\x00 and so on");
  const { warnings, done } = replay([folder]);
  await expect(done).rejects.toMatchObject({ code: "INPUT_INCOMPLETE" });
  expect(inSpanish((await warnings).filter(({ code }) => code === "INCOMPLETE"))).toEqual([
    expect.stringMatching(/^En los resultados falta .*july.rar, porque es un tipo de archivo comprimido/),
    expect.stringMatching(/june.json está cortado en la línea 2, y falta el resto\. Consigue una copia entera\.$/),
  ]);
});

test("so are the overlaps that pipelines of formats 1 and 2 hold", () => {
  const cure = 'A replay cannot be taken back: use another --name, or "bicistream reset", and leave one of them out.';
  const warnings = [
    'a.json and b.csv both hold the trips of 2021-06-10, so these count twice. Leave one out, for example with --skip "b.csv".',
    ...["Both hold the same trips, so these count twice.", "A trip that is in both counts twice."].map(
      (fault) => `b.json overlaps a period already replayed from a.json: 2021-06-10. ${fault} ${cure}`,
    ),
  ].map((message) => ({ message }));
  expect(inSpanish(warnings)).toEqual([
    expect.stringMatching(/^a.json y b.csv contienen .* con --skip "b.csv"\.$/),
    expect.stringMatching(/^b.json se solapa .* a.json: 10 de junio de 2021\. Ambos contienen .* uno de los dos\.$/),
    expect.stringMatching(/^b.json se solapa .*\. Un viaje que esté en ambos .* uno de los dos\.$/),
  ]);
});

test("a warning of a later version is shown as it is", () => {
  expect(warningIn("es", "Something new went wrong.")).toBe("Something new went wrong.");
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
