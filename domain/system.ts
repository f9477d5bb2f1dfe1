import { plain } from "../common/safe-text.ts";
import type { Place } from "./station.ts";
import { DEFAULT_TIME_ZONE } from "./zone.ts";

/** The bike-share system whose data this is. Its text may come from a feed, and is never trusted. */
export interface System {
  /** Identifies the system, and stays the same when the name or the credit changes. It holds no secret. */
  readonly id: string;
  readonly name: string;
  /** An IANA name. Dates and hours are local to it. */
  readonly timeZone: string;
  /** The attribution to show wherever the data is shown. Null if we know of no required attribution. */
  readonly credit: string | null;
  /** An SPDX id, or the address of the terms. Null when it is not known. */
  readonly licence: string | null;
}

export const BICIMAD: System = {
  id: "bicimad",
  name: "BiciMAD",
  timeZone: DEFAULT_TIME_ZONE,
  credit: "Powered by EMT de Madrid",
  licence: null,
};

export const MADRID: Place = { latitude: 40.42, longitude: -3.7 };

export const isBicimad = ({ id }: Pick<System, "id">): boolean => id === BICIMAD.id;

/** The prefix of the id of every system, other than BiciMAD, whose data comes as tables. */
const OF_TABLES = "trips:";
export const UNNAMED_TABLES_ID = OF_TABLES;
export const isOfTables = ({ id }: Pick<System, "id">): boolean => id.startsWith(OF_TABLES);

/** The system with this name. The name comes from the files' layout or from `--system`. */
export function tableSystem(name: string | undefined, timeZone: string): System {
  const key = plain(name ?? "");
  if (key === BICIMAD.id) return { ...BICIMAD, timeZone };
  const credit = name ? null : "The files do not say whose data this is";
  return { id: OF_TABLES + key, name: name || "Bike-share", timeZone, credit, licence: null };
}

/**
 * A GBFS feed has its own station ids. All other input, live trips too, uses the ids of trip files and `--stations`.
 */
export const isFeed = (system: Pick<System, "id">): boolean => !isBicimad(system) && !isOfTables(system);

/** The values of `--system`, `--time-zone` and `--credit`. They override what the input says. */
export interface SystemOptions {
  readonly system?: string | undefined;
  readonly timeZone?: string | undefined;
  readonly credit?: string | undefined;
}

export const withOptions = (system: System, options: SystemOptions): System => ({
  ...system,
  name: options.system ?? system.name,
  timeZone: options.timeZone ?? system.timeZone,
  credit: options.credit ?? system.credit,
});

export const creditOf = ({ name, credit }: System): string => credit ?? `Data from ${name}`;

/** The system id for saved polls and tables that do not name their system. */
export const UNNAMED_FEED_ID = "unnamed-feed";

/** A placeholder with an empty id, for a live pipeline of format 1. That format did not record the feed's system. */
export const unrecordedFeed = (timeZone: string): System => ({
  id: "",
  name: "a GBFS feed",
  timeZone,
  credit: null,
  licence: null,
});

/** Whether data of the system `next` may be added to that of `kept`. */
export const isSameSystem = (kept: Pick<System, "id">, next: Pick<System, "id">): boolean =>
  kept.id === "" || kept.id === next.id;
