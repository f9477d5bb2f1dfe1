import { expect, test } from "vitest";
import { loadCatalogue } from "../../producers/catalogue/catalogue.ts";
import { repaired } from "../../producers/catalogue/damaged-text.ts";
import { decode } from "../../producers/input/text/encoding.ts";
import { fileWith } from "../input/support.ts";

const asLatin1 = (text) => Buffer.from(text).toString("latin1");
/** Decodes as Windows does: the five bytes that have no letter stay as control characters. */
const asWindows = (text) => asLatin1(text).replace(/[\x80-\x9f]/g, (byte) => decode(byte).replace("\ufffd", byte));

const SOUND = [
  "Plaza de España",
  "NÚÑEZ DE BALBOA",
  "Álvarez de Castro – Chamberí, nº 3",
  "Argüelles",
  "ÍÑIGO’S",
  "Plaça de Sarrià",
  "SÃO JOÃO",
  "CHÂTELET",
  "TÖÖLÖNKATU",
  "Všehrdova",
  "Łódź",
  "¡Hola! ¿Qué tal?",
  "Ride for £2 or US¥100",
  "SKI PÅ\u00a0TORGET",
];

test.each(SOUND)("%s is left as it is", (name) => {
  expect(repaired(name)).toBe(name);
});

test.each(SOUND.slice(0, 9))("%s comes back from UTF-8 that was read as Windows-1252 or Latin-1", (name) => {
  const damaged = [asWindows(name), asLatin1(name), asWindows(asWindows(name))];
  expect(damaged.map(repaired)).toEqual([name, name, name]);
});

test.each([
  ["ESPA¥A", "ESPAÑA"],
  ["Nu¤ez", "Nuñez"],
  ["N£¤ez de Balboa", "Núñez de Balboa"],
  ["ARGšELLES", "ARGÜELLES"],
  ["Arg\x81elles", "Argüelles"],
  ["Jos‚ Mar¡a Alcal\xa0", "José María Alcalá"],
  ["Col¢n", "Colón"],
  ["ALCALµ", "ALCALÁ"],
  ["NI¥O JESéS", "NIÑO JESÚS"],
  ["Pla‡a", "Plaça"],
])("%s, from a DOS code page, is %s", (damaged, name) => {
  expect(repaired(damaged)).toBe(name);
});

test("a catalogue's names, addresses and districts are repaired before they are tidied", async () => {
  const lines = [
    "id;nombre;direccion;distrito;latitud;longitud",
    "1;;ESPA\xa5A, PLAZA, DE, S/N;ARG\x9aELLES;40.42;-3.71",
    "2;;CARLOS III, CALLE, DE, 1;CENTRO;40.41;-3.71",
    `3;${asLatin1(asLatin1("Ángel Muñoz"))};;CENTRO;40.40;-3.71`,
  ];
  const catalogue = await loadCatalogue([fileWith(Buffer.from(lines.join("\n"), "latin1"))], () => {});
  expect([...catalogue.describe([], "files").values()]).toMatchObject([
    { name: "Plaza de España, S/N", district: "Argüelles" },
    { name: "Calle de Carlos III, 1" },
    { name: "Ángel Muñoz" },
  ]);
});
