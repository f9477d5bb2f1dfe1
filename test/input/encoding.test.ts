import fc from "fast-check";
import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { replay } from "../../index.ts";
import { loadCatalogue } from "../../producers/catalogue/catalogue.ts";
import { decode, RawText, textOf } from "../../producers/input/text/encoding.ts";
import { fileWith, readWith } from "./support.ts";

const HEADER = "start,end,origin,destination,origin_name\n";
const row = (origin, name) => `2024-05-06 08:00:00,2024-05-06 08:10:00,${origin},1,${name}\n`;
const read = (bytes, encoding?) => readWith({ timeZone: "Europe/Madrid", encoding }, fileWith(bytes));
const namesIn = ({ stations }) => stations.map(({ name }) => name);

const FORMS = ["utf-8", "utf-16le", "utf-16be"].flatMap((encoding) => [
  [encoding, true],
  [encoding, false],
]);

test.each([...FORMS, ["windows-1252", false]])(
  "%s (BOM: %s) is read when its first accent comes after megabytes",
  async (encoding: string, addBOM: boolean) => {
    const text = HEADER + row(2, "Sol").repeat(45_000) + row(3, "Puerta de Alcalá y de la Villa") + row(4, "O’Donnell");
    const found = await read(iconv.encode(text, encoding, { addBOM }));
    expect(namesIn(found)).toEqual(["Sol", "Puerta de Alcalá y de la Villa", "O’Donnell"]);
  },
);

test("every letter of Windows-1252 is read at the start, in the middle and at the end of a word", () => {
  const letters = iconv.decode(Buffer.from(Array.from({ length: 128 }, (_, at) => 128 + at)), "windows-1252");
  const words = (letters.match(/\p{L}/gu) ?? []).flatMap((letter) => [`${letter}a`, `a${letter}a`, `a${letter}`]);
  expect(words.length).toBeGreaterThan(200);
  for (const encoding of ["utf-8", "windows-1252"]) {
    expect(words.map((word) => decode(iconv.encode(word, encoding).toString("latin1")))).toEqual(words);
  }
});

// A watcher's cursors are digests of this text.
test("the raw text of a growing file is its bytes, or its UTF-8 if it is UTF-16, wherever it is cut", () => {
  const text = "id,name\r\n1,España 🚲\r2,Ñ\r\n\r\n";
  const asUtf8 = "id,name\n1,Espa\xc3\xb1a \xf0\x9f\x9a\xb2\n2,\xc3\x91\n\n";
  const cases = [
    ...FORMS.map(([encoding, addBOM]: [string, boolean]) => ({
      bytes: iconv.encode(text, encoding, { addBOM }),
      raw: encoding === "utf-8" && addBOM ? `\xef\xbb\xbf${asUtf8}` : asUtf8,
    })),
    { bytes: Buffer.from("1,Espa\xf1a\r\n", "latin1"), raw: "1,Espa\xf1a\n" },
    { bytes: Buffer.from("\0\0\0\0\0\0\0\x001,a\n"), raw: "\0\0\0\0\0\0\0\x001,a\n" },
  ];
  fc.assert(
    fc.property(fc.constantFrom(...cases), fc.array(fc.nat(60), { maxLength: 30 }), ({ bytes, raw }, cuts) => {
      const edges = [0, ...cuts.sort((a, b) => a - b), bytes.length + 60];
      const growing = new RawText();
      expect(
        edges
          .slice(1)
          .map((end, at) => growing.add(bytes.subarray(edges[at], end)))
          .join(""),
      ).toBe(raw);
    }),
    { seed: 24, numRuns: 500 },
  );
});

test.each([
  ["cp949", "여의나루역"],
  // The second bytes of these letters are ASCII's `\` and `|`.
  ["shift_jis", "表参道ポ"],
  ["windows-1250", "Łódź"],
])("--encoding %s reads %s", async (encoding, name) => {
  const found = await read(iconv.encode((HEADER + row(2, name)).replaceAll(",", "|"), encoding), encoding);
  expect(namesIn(found)).toEqual([name]);
});

test("--encoding applies to catalogues", async () => {
  const list = fileWith(iconv.encode("id;name\n1;Núñez de Balboa\n", "cp850"));
  const catalogue = await loadCatalogue([list], () => {}, "cp850");
  expect([...catalogue.describe([], "files").values()]).toMatchObject([{ name: "Núñez de Balboa" }]);
});

test("Madrid's list keeps the Ñ of its addresses with no option", async () => {
  const list = fileWith(iconv.encode("id;direccion\n1;ESPAÑA, PLAZA, DE, S/N\n", "cp850"));
  const catalogue = await loadCatalogue([list], () => {});
  expect([...catalogue.describe([], "files").values()]).toMatchObject([{ name: "Plaza de España, S/N" }]);
});

test("an encoding that is not known is refused", async () => {
  await expect(read(HEADER + row(2, "Sol"), "klingon")).rejects.toMatchObject({
    code: "USAGE",
    message: expect.stringContaining("--encoding klingon"),
  });
});

test("ids that lost a character are rejected, and not counted as one station", async () => {
  const bytes = Buffer.from(HEADER + row(2, "Sol") + row("A\xe9", "") + row("A\xe8", ""), "latin1");
  const { trips, rejections } = await read(bytes, "utf-8");
  const reason = "origin has a character that cannot be read; check --encoding";
  expect(trips).toHaveLength(1);
  expect(rejections).toMatchObject([3, 4].map((line) => ({ line, reason })));
});

test("names that lost a character are a warning that names --encoding", async () => {
  const file = fileWith(Buffer.from(HEADER + row(12, "Alcal\xe1") + row(3, "Pe\xf1a") + row(4, "Sol"), "latin1"));
  const warningsWith = (encoding) => replay([file], { timeZone: "Europe/Madrid", encoding }).warnings;
  expect(await warningsWith("utf-8")).toEqual([
    { code: "BAD_ENCODING", message: expect.stringMatching(/ 2 stations, such as 3, .*--encoding/) },
  ]);
  expect(await warningsWith("windows-1252")).toEqual([]);
});

test.each(FORMS)("a small file in %s (BOM: %s) is read whole", (encoding: string, addBOM: boolean) => {
  expect(textOf(iconv.encode("contraseña\r\n", encoding, { addBOM }))).toBe("contraseña\n");
});

test.each(["utf-16le", "utf-16be"])("%s with no BOM is recognised whichever two characters begin it", (encoding) => {
  const starts = [...'\t\r\n 4a"{ñ'].flatMap((first, _, all) => all.map((second) => `${first}${second}x`));
  const texts = starts.map((start) => textOf(iconv.encode(start, encoding)));
  expect(texts).toEqual(starts.map((start) => start.replace(/\r\n?/g, "\n")));
});

test("a file too short to be recognised keeps its text", () => {
  expect(textOf(Buffer.from("añ"))).toBe("añ");
});
