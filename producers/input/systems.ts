/** Finds out which system the tables belong to, and its time zone. */

import { BicistreamError, usage } from "../../domain/errors.ts";
import { greatCircleKm, middleOf, type Place } from "../../domain/station.ts";
import { BICIMAD, MADRID, type System, type SystemOptions, tableSystem, withOptions } from "../../domain/system.ts";
import { timeZoneAt } from "../time-zone.ts";
import type { KnownSystem } from "./layouts/layout.ts";
import type { InputFile, Readable } from "./source.ts";

export interface Clues extends SystemOptions {
  /** The places in the `--stations` files. This is called only when the tables have no places. */
  readonly listedPlaces?: (() => Promise<readonly Place[]>) | undefined;
  note(message: string): void;
}

/** The Bay Area's system is 70 km long, and Philadelphia is 130 km from New York. */
const SAME_SYSTEM_WITHIN_KM = 80;
const isNear = (a: Place, b: Place) => greatCircleKm(a, b) <= SAME_SYSTEM_WITHIN_KM;

const EMT: KnownSystem = { name: BICIMAD.name, centre: MADRID };

interface Opened {
  readonly file: Readable;
  readonly source: InputFile;
}

interface Owner {
  readonly file: string;
  readonly known: KnownSystem | undefined;
  readonly places: readonly Place[];
  readonly centre: Place | undefined;
}

/** Returns null for BiciMAD: for EMT's files, and for tables beside them that show no sign of another system. */
export async function systemOfTables(opened: readonly Opened[], clues: Clues): Promise<System | null> {
  const owners: Owner[] = [];
  for (const each of opened) owners.push(await ownerOf(each));
  refuseTwo(owners);
  const known = owners.find((owner) => owner.known)?.known;
  if (known === EMT) return null;
  const name = known?.name ?? clues.system;
  if (tableSystem(name, "UTC").id === BICIMAD.id) return null;

  const own = owners.flatMap(({ places }) => places);
  const timeZone = clues.timeZone ?? (await zoneFrom(own, clues));
  if (!timeZone) {
    const example = (known && (await timeZoneAt([known.centre]))) ?? "Europe/Paris";
    const problem = `${owners[0]?.file} gives no station's place, so its time zone is not known.`;
    const remedy = `Give it, as in --time-zone ${example}, or give --stations with the places.`;
    throw usage(`${problem} ${remedy}${name ? "" : " For BiciMAD's data, --system BiciMAD is enough."}`);
  }
  const system = tableSystem(name, timeZone);
  return withOptions({ ...system, credit: known?.credit ?? system.credit }, clues);
}

/**
 * Finds a time zone for a saved feed that states no zone. The times of its polls do not depend on a zone, so UTC is the
 * last resort, as it is for a live feed.
 */
export async function zoneOfFeed(tables: readonly InputFile[], clues: Clues): Promise<string> {
  let places: Place[] = [];
  for (const table of tables) if (places.length === 0) places = await placesIn(table);
  const timeZone = await zoneFrom(places, clues);
  if (!timeZone) clues.note("No file tells the feed's time zone, so UTC is used. To choose another, give --time-zone.");
  return timeZone ?? "UTC";
}

async function zoneFrom(own: readonly Place[], { listedPlaces, note }: Clues): Promise<string | null> {
  const timeZone = await timeZoneAt(own.length > 0 ? own : ((await listedPlaces?.()) ?? []));
  if (timeZone) note(`The time zone is ${timeZone}, by the stations' places. To choose another, give --time-zone.`);
  return timeZone;
}

async function ownerOf({ file, source }: Opened): Promise<Owner> {
  if (file.kind === "emt" || source.ids === "emt") return { file: source.name, known: EMT, places: [], centre: MADRID };
  const places = await placesIn(source);
  const middle = middleOf(places);
  const { systems = [] } = file.columns.layout;
  const only = systems.length === 1 ? systems[0] : undefined;
  const known = middle ? systems.find(({ centre }) => isNear(centre, middle)) : only;
  return { file: source.name, known, places, centre: known?.centre ?? middle ?? undefined };
}

/** A table of stock describes its stations in its first poll, so only its first batch is read. */
async function placesIn(source: InputFile): Promise<Place[]> {
  if (source.survey) return [...source.survey.stations.values()].flatMap(({ place }) => place ?? []);
  for await (const { rows } of source.rows()) {
    return rows.flatMap((row) => (row.kind === "station" && row.station.place) || []);
  }
  return [];
}

/** Most systems number their stations from 1, so the stations of two systems would be counted together. */
function refuseTwo(owners: readonly Owner[]): void {
  const [one, ...others] = owners.flatMap(({ centre, ...owner }) => (centre ? { ...owner, centre } : []));
  const other = one && others.find(({ centre }) => !isNear(centre, one.centre));
  if (!one || !other) return;
  const [first, second] = [one, other].map(({ file, known, centre: { latitude, longitude } }) => {
    return `${file} belongs to ${known?.name ?? `a system at ${latitude.toFixed(1)}, ${longitude.toFixed(1)}`}`;
  });
  throw new BicistreamError("INPUT_UNREADABLE", `${first}, and ${second}. Give each system a run of its own.`);
}
