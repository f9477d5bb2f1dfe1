import type { Position } from "geojson";
import { grouped } from "../../common/safe-text.ts";
import { Calendar } from "../../domain/calendar.ts";
import { BicistreamError } from "../../domain/errors.ts";
import type { Row } from "../../domain/row.ts";
import { writtenStationId } from "../../domain/station.ts";
import { NotData } from "../input/containers/content.ts";
import { EMT_TIMED } from "../input/layouts/emt.ts";
import { MOST_STATIONS } from "../input/limits.ts";
import { plainCells } from "../input/rows/cells.ts";
import { isSnapshot, stationsOf } from "../input/rows/snapshot.ts";
import { detailsOf, LATITUDE_KEYS, labelOf, NAME_KEYS, NUMBER_KEYS, POINT_KEYS } from "../input/rows/station.ts";
import { ENDS, TripStations } from "../input/rows/trip-stations.ts";
import type { Table } from "../input/text/csv-row.ts";
import { type Fields, fieldsOf, firstOf, isObject, keyOf } from "../input/text/fields.ts";
import type { RecordSink } from "../input/text/records.ts";
import { Notation, required } from "../input/values/notation.ts";
import { code, Fault, reasonOf } from "../input/values/scalar.ts";
import { type Entry, type FeedEntry, feedEntryOf, type Listing, type Outline } from "./entry.ts";
import { addressName, districtNameAt } from "./names.ts";

const ID_KEYS = ["idestacion", "stationid", "idstation", "id", "station"];
const DISTRICT_KEYS = ["distritonombre", "nombredistrito", "districtname", "nomdis", "distrito", "district"];
/** The properties in which other cities' outlines hold the name of an area. */
const AREA_KEYS = [
  "community",
  "ntaname",
  "boroname",
  "neighborhood",
  "neighbourhood",
  "bydelsnavn",
  "navn",
  "nom",
  "ward",
];
const GROUPED_NUMBER = /^[1-9]\d{0,2}(?:[, ]\d{3})+$/;
const ADDRESS_KEYS = ["address", "direccion"];
const DETAIL_KEYS = [...NAME_KEYS, ...LATITUDE_KEYS, ...DISTRICT_KEYS, ...ADDRESS_KEYS, ...POINT_KEYS];

const TRIP_END_KEYS = EMT_TIMED.namesOf(...ENDS).map(keyOf);

export const STATION_TABLE: Table = {
  hint: /id|station|mero|number|nro/i,
  lacks(has) {
    if (TRIP_END_KEYS.some(has)) return [];
    const parts = [ID_KEYS, NUMBER_KEYS, DETAIL_KEYS].filter((keys) => keys.some(has));
    return parts.length >= 2 ? [] : null;
  },
};

/** Gathers stations and outlines from CSV rows, JSON lists, snapshots, API replies, GeoJSON and trips. */
export class ListingReader implements RecordSink {
  /** How many entries were left out or lost their place, and why the first one was. */
  flaws = 0;
  firstFlaw: string | undefined;
  isApiReply = false;
  #numberColumn = "name";
  readonly #notation = new Notation(new Calendar("UTC"));
  /** A later entry replaces an earlier one, so a month of snapshots leaves each station as last seen. */
  readonly #entries = new Map<string, Entry>();
  readonly #tripStations = new TripStations(plainCells(EMT_TIMED, this.#notation));
  readonly #outlines: Outline[] = [];
  readonly #feedEntries = new Map<string, FeedEntry>();

  constructor(private readonly file: string) {}

  get listing(): Listing {
    return {
      file: this.file,
      entries: [...this.#entries.values()],
      outlines: this.#outlines,
      feedEntries: [...this.#feedEntries.values()],
      numberColumn: this.#numberColumn,
    };
  }

  record(fields: Fields, line: number): void {
    try {
      const items = this.#itemsIn(fields);
      if (items) for (const item of items) this.record(fieldsOf(item), line);
      else if (firstOf(fields, TRIP_END_KEYS) !== undefined) this.#addTripEnds(fields);
      else this.#add(withProperties(fields));
    } catch (thrown) {
      this.unreadable(reasonOf(thrown), line);
    }
  }

  unreadable(reason: string, line: number): void {
    this.flaws++;
    this.firstFlaw ??= `line ${line}: ${reason}`;
  }

  #itemsIn(fields: Fields): unknown[] | null {
    if (isSnapshot(fields)) return stationsOf(fields);
    const list = firstOf(fields, ["features", "data"]);
    if (isSnapshot(fieldsOf(list))) {
      for (const entry of stationsOf(fieldsOf(list)).flatMap(feedEntryOf)) this.#feedEntries.set(entry.id, entry);
      if (this.#feedEntries.size > 0) return [];
      throw new NotData("is a GBFS file with no station's place in it; station_information has those");
    }
    if (!Array.isArray(list)) return null;
    this.isApiReply ||= fields.get("code") !== undefined;
    return list;
  }

  #add(fields: Fields): void {
    const shape = shapeOf(fields.get("geometry"));
    if (shape) this.#addOutline(fields, shape);
    else this.#addStation(fields);
  }

  /** A replay of the trips names these stations too, but that is too late for filters such as `--district`. */
  #addTripEnds(fields: Fields): void {
    const rows: Row[] = [];
    for (const end of ENDS) {
      this.#tripStations.add(
        this.#notation.natural(EMT_TIMED.cell(end, fields)[0], "a station id"),
        0,
        fields,
        end,
        rows,
      );
    }
    for (const row of rows) {
      if (row.kind !== "station") continue;
      const { id, name, number, place } = row.station;
      this.#addStation(fieldsOf({ id, name, number, ...place }));
    }
  }

  #addOutline(fields: Fields, shape: Outline["shape"]): void {
    const name = required(
      labelOf(firstOf(fields, [...DISTRICT_KEYS, ...NAME_KEYS, ...AREA_KEYS])),
      "a district's name",
    );
    const [longitude = 0, latitude = 0] = shape.coordinates.flat(3);
    this.#outlines.push({ district: districtNameAt(name, { latitude, longitude }), shape });
  }

  /** A list may write a whole number as a spreadsheet does, such as `1,234`. Any other id is read as in a trip. */
  #idOf(written: unknown): string {
    // Our own `stations.csv` has an apostrophe before an id that a spreadsheet would take for a formula.
    const text = required(code(written, "id"), "id").replace(/^'(?=\s*[=+\-@])/, "");
    return GROUPED_NUMBER.test(text) ? String(this.#notation.natural(text, "id")) : writtenStationId(text);
  }

  #addStation(fields: Fields): void {
    const writtenId = firstOf(fields, ID_KEYS);
    const id = writtenId === undefined ? null : this.#idOf(writtenId);
    const details = detailsOf(fields);
    if (id === null && !/^\d/.test(details.number ?? "")) throw new Fault("the station has no id and no number");
    const district = labelOf(firstOf(fields, DISTRICT_KEYS));
    const address = details.name ? null : labelOf(firstOf(fields, ADDRESS_KEYS));
    if (!district && !address && Object.values(details).every((detail) => detail === null)) {
      throw new Fault("the station has no name, number, place or district");
    }

    const entry = {
      id,
      ...details,
      district: district && districtNameAt(district, details.place),
      address: address && addressName(address),
    };
    if (id === null) this.#numberColumn = NUMBER_KEYS.find((key) => fields.get(key) !== undefined) ?? "name";
    // Entries that share a number are all kept, because repeats show that the column holds house numbers.
    this.#entries.set(id ?? JSON.stringify(entry), entry);
    if (this.#entries.size > MOST_STATIONS) {
      throw new BicistreamError("INPUT_LIMIT", `${this.file} lists more than ${grouped(MOST_STATIONS)} stations.`);
    }
    if (!details.place && labelOf(firstOf(fields, [...LATITUDE_KEYS, ...POINT_KEYS]))) {
      throw new Fault("the place is not a latitude and longitude in degrees");
    }
  }
}

/** A GeoJSON feature keeps all but its geometry in `properties`. Its own `id` is often just its position. */
function withProperties(fields: Fields): Fields {
  if (fields.get("type") !== "Feature") return fields;
  const properties = fieldsOf(fields.get("properties"));
  return { get: (key) => (key === "geometry" ? fields : properties).get(key) };
}

/** A GeoJSON geometry as an outline, with every ring closed. Null for a point or anything else with no area. */
function shapeOf(geometry: unknown): Outline["shape"] | null {
  if (!isObject(geometry) || (geometry.type !== "Polygon" && geometry.type !== "MultiPolygon")) return null;
  const polygons = geometry.type === "Polygon" ? [geometry.coordinates] : listOf(geometry.coordinates);
  return { type: "MultiPolygon", coordinates: polygons.map((rings) => listOf(rings).map(ringOf)) };
}

function ringOf(value: unknown): Position[] {
  const ring = listOf(value).map(positionOf);
  return [...ring, ring[0]!];
}

function positionOf(value: unknown): Position {
  const [longitude, latitude] = listOf(value).map((part) => (part === null ? Number.NaN : Number(part)));
  if (Math.abs(longitude!) <= 180 && Math.abs(latitude!) <= 90) return [longitude!, latitude!];
  throw new Fault("an outline is not in degrees of longitude and latitude (WGS 84)");
}

function listOf(value: unknown): unknown[] {
  if (Array.isArray(value) && value.length > 0) return value;
  throw new Fault("an outline's coordinates are malformed");
}
