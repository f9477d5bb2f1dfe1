import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { loadCatalogue } from "../../producers/catalogue/catalogue.ts";
import { addressName } from "../../producers/catalogue/names.ts";
import { csv, ENCODINGS, jsonLines, snapshot, stock, timed } from "../input/samples.ts";
import { fileWith } from "../input/support.ts";

async function load(...contents) {
  const notes = [];
  const catalogue = await loadCatalogue(
    contents.map((content) => fileWith(content)),
    (message) => notes.push(message),
  );
  return { catalogue, notes, stations: [...catalogue.describe([], "files").values()] };
}

const place = { latitude: 40.4, longitude: -3.7 };
const station = { id: "31", name: "Peñuelas", number: "27a", place, district: null, capacity: 24 };
const unknown = { name: null, number: null, place: null, district: null, capacity: null };
const row = { id: 31, name: "Peñuelas", number: "27a", latitude: 40.4, longitude: -3.7, total_bases: 24 };
const point = { type: "Point", coordinates: [-3.7, 40.4] };
const cityRow = (changes) => ({
  Número: "027 a",
  Distrito: "07 \u00a0CHAMBERÍ",
  "Número de Plazas": 30,
  Longitud: "-3,7001",
  Latitud: "40,4001",
  Direccion: "OLIVO, CALLE, DEL, 2",
  ...changes,
});
const apiReply = (...data) => JSON.stringify({ code: "00", data });
const features = (...list) =>
  JSON.stringify({
    type: "FeatureCollection",
    features: list.map(([geometry, properties], id) => ({ type: "Feature", id, geometry, properties })),
  });
const square = (west, south) => ({
  type: "Polygon",
  coordinates: [
    [
      [west, south],
      [west + 0.2, south],
      [west + 0.2, south + 0.2],
      [west, south + 0.2],
    ],
  ],
});
const outlines = features(
  [square(-3.8, 40.3), { nombre: "Moncloa - Aravaca" }],
  [square(-3.6, 40.3), { nombre: "Usera" }],
);

test.each(
  Object.entries({
    ...Object.fromEntries(Object.entries(ENCODINGS).map(([name, encode]) => [name, encode(csv([row], ","))])),
    "a title, tabs and decimal commas": `Station list\n\n${csv([row], "\t").replaceAll(".", ",")}`,
    gzip: gzipSync(csv([row])),
    "a JSON array": JSON.stringify([row], null, 2),
    "snapshots, the last of which counts": jsonLines(snapshot([stock(31)]), snapshot([stock(31, row)])),
    "an API reply": apiReply({
      id: 31,
      name: "27-A - 27A - Peñuelas",
      number: "27-A",
      geometry: point,
      total_bases: 24,
    }),
    ...Object.fromEntries(
      Object.entries({
        "geometry.coordinates": "[-3.70, 40.40]",
        coordinates: "[-3.7 40.4]",
        geometry: "POINT (-3.7 40.4)",
      }).map(([column, cell]) => [
        `a column ${column} that holds ${cell}`,
        csv([{ id: 31, name: "Peñuelas", number: "27a", capacity: 24, [column]: cell }], ","),
      ]),
    ),
    "GeoJSON points": features([point, { id: 31, name: "Peñuelas", number: "27a", capacity: 24 }]),
  }),
)("a station is read from %s", async (_, content) => {
  expect((await load(content)).stations).toEqual([station]);
});

test("the first file wins, and later ones fill its gaps", async () => {
  const { stations } = await load(csv([row]), csv([{ Id_Estacion: 31, ...cityRow() }]));
  expect(stations).toEqual([{ ...station, district: "Chamberí" }]);
});

test("the stream's names fill gaps, and come before addresses", async () => {
  const { catalogue, stations } = await load(csv([{ Id_Estacion: 31, ...cityRow() }]));
  expect(stations[0].name).toBe("Calle del Olivo, 2");
  const described = catalogue.describe([station, { ...unknown, id: "4" }], "files");
  expect([...described.values()]).toMatchObject([{ id: "4" }, { name: "Peñuelas", capacity: 30 }]);
});

test("a feed's stations take nothing but the outline around them", async () => {
  const { catalogue } = await load(csv([row, { ...row, id: 32 }]), outlines);
  const own = { ...unknown, id: "31", place: { latitude: 40.4, longitude: -3.5 } };
  expect([...catalogue.describe([own], "feed").values()]).toEqual([{ ...own, district: "Usera" }]);
});

test("with no file, the stream's stations are all there is", async () => {
  const { catalogue } = await load();
  expect([...catalogue.describe([station], "files").values()]).toEqual([station]);
  expect(() => catalogue.idsIn(["Retiro"])).toThrow("--district needs --stations");
});

describe("a list of street numbers", () => {
  test("is refused alone", async () => {
    await expect(load(csv([cityRow()]), outlines)).rejects.toMatchObject({
      code: "CATALOGUE",
      message: expect.stringContaining("has only the numbers on the street signs"),
    });
  });

  test("joins by number, never by id", async () => {
    const { stations, notes } = await load(
      csv([cityRow(), cityRow({ Número: "31", Distrito: "03 RETIRO" })]),
      csv([row]),
    );
    expect(stations).toEqual([{ ...station, district: "Chamberí" }]);
    expect(notes).toEqual([expect.stringContaining("left out 1 station ")]);
  });

  const street = [1, 2, 3, 4].map((n) => ({ id: 10 + n, number: n, latitude: 40.4 + n / 250, longitude: -3.7 }));
  const listed = (...numbers) =>
    csv(street.map(({ latitude, longitude }, i) => ({ numero: numbers[i], distrito: i + 1, latitude, longitude })));

  test("is refused when its places show them to be house numbers", async () => {
    await expect(load(csv(street), listed(2, 1, 4, 90))).rejects.toThrow(/column "numero" of .* 3 of 3 are far from/);
  });

  test("gives nothing from an entry that stands at another station", async () => {
    const { stations } = await load(csv(street), listed(1, 2, 3, 3).replace(/\n3;3;.*/, ""));
    expect(stations.map(({ district }) => district)).toEqual(["Centro", "Arganzuela", null, null]);
  });

  test("with no places is refused when they repeat, and otherwise joined with a note", async () => {
    const bare = (...numbers) => csv(numbers.map((numero, i) => ({ numero, distrito: i + 1 })));
    await expect(load(csv(street), bare(1, 2, 2, 1))).rejects.toThrow("2 of 4 are repeats");
    expect((await load(csv(street), bare(1, 2))).notes).toEqual([expect.stringContaining("with no places to show")]);
  });

  test("joins a differently spelt number at the same place", async () => {
    const { catalogue } = await load(csv([row]), csv([cityRow({ Número: "027 ampliación" })]));
    expect(catalogue.idsIn(["Chamberí"])).toEqual([31]);
  });

  test("gives nothing to a new station that reuses the number elsewhere", async () => {
    const moved = { id: 1431, name: "Lejos", number: "27a", geometry: { coordinates: [-3.6, 40.37] } };
    const { stations } = await load(apiReply(moved), csv([cityRow()]), csv([row]));
    expect(stations).toMatchObject([
      { ...station, district: "Chamberí" },
      { id: "1431", name: "Lejos", district: null, capacity: null },
    ]);
  });
});

describe("districts", () => {
  test.each(["CHAMBERi", "CHAMBER?", "CHAMBER\ufffd", "CHAMBERÃ\u008d", "ChamberÃ\u00ad", "07"])(
    "%s is Chamberí",
    async (district) => {
      const { catalogue, stations } = await load(
        csv([
          { id: 10, district },
          { id: 9, district },
        ]),
      );
      expect(stations[0].district).toBe("Chamberí");
      expect(catalogue.idsIn(["chamberi"])).toEqual([9, 10]);
    },
  );

  test("can be found for the stations that a trip CSV names", async () => {
    const { catalogue, stations } = await load(csv([timed(), timed({ station_lock: "" })]), outlines);
    expect(stations[0]).toMatchObject({ id: "31", name: "Peñuelas", number: "27" });
    expect(catalogue.idsIn(["Moncloa-Aravaca"])).toEqual([31, 43]);
  });

  test("come from outlines, and an unknown one lists the known", async () => {
    const { catalogue } = await load(
      csv([row, { ...row, id: 5, longitude: -3.5 }, { ...row, id: 6, longitude: 0 }]),
      outlines,
    );
    expect(catalogue.idsIn(["moncloa aravaca", " USERA"])).toEqual([5, 31]);
    expect(() => catalogue.idsIn(["Soho"])).toThrow('"Soho". The districts are Moncloa-Aravaca, Usera.');
  });
});

test.each(["=1+1", "-3", "+5", "@home", "12-3", "1.5", "JC105"])(
  "a station keeps its name if its id is %s",
  async (id) => {
    for (const written of [id, id.replace(/^(?=[=+\-@])/, "'")]) {
      const { catalogue, notes } = await load(csv([{ ...row, id: written }]));
      expect([catalogue.describe([], "tables").get(id)?.name, notes]).toEqual(["Peñuelas", []]);
    }
  },
);

test("a file of trips places a station in the middle of its GPS fixes", async () => {
  const from = (coordinates) => timed({ geolocation_unlock: `{'type': 'Point', 'coordinates': [${coordinates}]}` });
  const { stations } = await load(csv(["-3.6, 40.5", "-3.7, 40.4", "-3.7, 40.4"].map(from)));
  expect(stations[0]).toMatchObject({ id: "31", name: "Peñuelas", number: "27", place });
});

test("flawed entries get a note, and a bad place is unknown", async () => {
  const { stations, notes } = await load(
    csv([
      { ...row, id: "" },
      { ...row, latitude: "404.172.137" },
    ]),
  );
  expect(stations).toEqual([{ ...station, place: null }]);
  expect(notes).toEqual([expect.stringContaining("2 entries not read in full (line 2: id is missing)")]);
});

test("a pair of coordinates in no known order gets a note", async () => {
  const { notes } = await load(csv([{ id: 1, name: "Sol", coordinates: "40.4, -3.7" }]));
  expect(notes).toEqual([expect.stringContaining("the place is not a latitude and longitude")]);
});

test.each([
  ["Dear all,\n", "holds neither stations"],
  [JSON.stringify({ data: { stations: [{ station_id: "31", name: "Sol" }] } }), "is a GBFS file"],
  [features([square(440_000, 4_474_000), { nombre: "Centro" }]), "not in degrees"],
])("%s is refused", async (content, cause) => {
  await expect(load(content)).rejects.toMatchObject({ code: "CATALOGUE", message: expect.stringContaining(cause) });
});

test.each([
  ["OLIVO, CALLE, DEL, frente al 2", "Calle del Olivo, frente al 2"],
  ["TILOS, PASEO, DE LOS, S/N", "Paseo de los Tilos, S/N"],
  ["MAYOR, PLAZA, 1", "Plaza Mayor, 1"],
  ["RONDA DEL CANAL 4", "Ronda del Canal 4"],
  ["Junto al IES", "Junto al IES"],
])("the address %j names its station %j", (address, name) => {
  expect(addressName(address)).toBe(name);
});
