import { entry, sum } from "../../../common/collections.ts";
import type { Place } from "../../../domain/station.ts";
import type { StationStatus } from "../../../monitor/protocol.ts";
import { format, say } from "../../language.ts";
import { type Arrow, type Badge, type Dot, NAMES_LEVEL, type Shading } from "../../shared/map/drawing.ts";
import { StationMap } from "../../shared/map/station-map.tsx";
import { type Layer, type Look, lookOf } from "../looks.ts";
import { type Scene, useScene } from "../state/scene.ts";
import { deficitText, nameOf, stockText } from "../words.ts";

/** Where dots overlap, the more serious state lies on top. */
const LEVELS: Partial<Record<Look, number>> = {
  silent: 0,
  unknown: 1,
  even: 1,
  "short-3": 3,
  "over-3": 3,
  empty: 3,
  full: 3,
  no_returns: 3,
  closed: 3,
};
/** The level of the selected station. Ranked stations lie just below it, and all are above the districts' names. */
const TOP_LEVEL = 2 * NAMES_LEVEL;

export function CityMap({ layer }: { layer: Layer }) {
  const scene = useScene();
  return (
    <StationMap
      label={say("live.label")}
      tiles={scene.setup.tiles}
      flows={scene.flows ?? []}
      flowsName={say("live.flows")}
      nameOf={(id) => nameOf(scene.stations, id)}
      drawing={{
        dots: dotsOf(scene, layer),
        framed: framedPlaces(scene),
        outlines: scene.outlines ?? [],
        shading: shadingOf(scene, layer),
        ...vanMarks(scene),
        selected: scene.address.station,
        describe: (id) => tooltipOf(scene, id),
        select: (station) => scene.go({ station }),
      }}
    />
  );
}

function dotsOf({ view, stations, statuses, setup, address, byStock }: Scene, layer: Layer): Dot[] {
  // Ranks are shown only on the layer that the lists are based on. They would contradict the other layer's colours.
  const lists = byStock === (layer === "stock") ? [view.needDocks, view.needBikes] : [];
  const ranks = new Map<string, { side: string; rank: number }>();
  for (const needs of lists) {
    const side = needs === view.needBikes ? "short" : "over";
    for (const [at, { station }] of needs.entries()) ranks.set(station, { side, rank: at + 1 });
  }
  return [...stations.values()].flatMap(({ id, place, district }) => {
    const status = statuses.get(id);
    const look = status ? lookOf(status, layer, setup.levels) : "unknown";
    if (!place || look === "retired") return [];
    const { side, rank } = ranks.get(id) ?? {};
    const isSelected = id === address.station;
    const classes = `${look}${rank ? ` ranked ${side}` : ""}${isSelected ? " selected" : ""}`;
    const level = isSelected ? TOP_LEVEL : rank ? TOP_LEVEL - rank : (LEVELS[look] ?? 2);
    return [{ id, place, district, look: classes, level, text: String(rank ?? "") }];
  });
}

/**
 * The places that the first view must hold. A catalogue may list stations built years after the data, so stations
 * without data are left out, unless they are at least half of all.
 */
function framedPlaces({ stations, present }: Scene): Place[] {
  const active = present.filter(({ stock, runningDeficit }) => stock || runningDeficit !== null);
  const placesOf = (some: readonly { id: string }[]) => some.flatMap(({ id }) => stations.get(id)?.place ?? []);
  const [few, all] = [placesOf(active), placesOf(present)];
  return few.length > all.length / 2 ? few : all;
}

function tooltipOf({ stations, statuses, atMs }: Scene, id: string): string[] {
  const { stock = null, runningDeficit = null, absent } = statuses.get(id) ?? {};
  const lines = absent
    ? [say("live.silent")]
    : [
        stock && stockText(stock),
        stock?.stale && say("live.stale", { age: format.elapsed(atMs - stock.timeMs) }),
        runningDeficit !== null && deficitText(runningDeficit),
      ];
  return [nameOf(stations, id), ...lines.flatMap((line) => line || [])];
}

const WEIGHT = 0.7;

/**
 * Draws each van at its last stop, with a line through its next stops. The line is solid up to the stop that its driver
 * was given. The suggested single moves would contradict the vans' plans, so they are drawn only without vans.
 */
function vanMarks({ fleet, view, stations }: Scene): { arrows: Arrow[]; badges: Badge[] } {
  const arrows: Arrow[] = [];
  const badges: Badge[] = [];
  for (const { origin, destination } of fleet ? [] : view.moves) {
    const [from, to] = [stations.get(origin)?.place, stations.get(destination)?.place];
    if (from && to) arrows.push({ kind: "move", from, to, weight: WEIGHT });
  }

  const parked = new Map<string, { place: Place; numbers: number[] }>();
  for (const { number, at, heading, planned } of fleet?.vans ?? []) {
    if (at) entry(parked, at.station, () => ({ place: at.place, numbers: [] })).numbers.push(number);
    let from = at?.place;
    for (const [index, stop] of (heading ? [heading, ...planned] : planned).entries()) {
      if (from) arrows.push({ kind: stop === heading ? "move" : "move planned", from, to: stop.place, weight: WEIGHT });
      badges.push({ place: stop.place, text: `${number}${"abcd"[index] ?? ""}`, look: "van-stop" });
      from = stop.place;
    }
  }
  // Vans start together at the depot, where one badge would hide the others.
  for (const { place, numbers } of parked.values()) {
    const text = numbers.length > 3 ? say("live.vans", { vans: numbers.length }) : numbers.join(", ");
    badges.push({ place, text, look: "van-badge" });
  }
  return { arrows, badges };
}

/** Fixed, so that a colour means the same at every hour. A whole district is seldom emptier or fuller than this. */
const STOCK_SCALE = { short: 0.2, even: 0.5, over: 0.8 };

/** The chosen figure for each district. A district stays blank if none of its stations has that figure. */
function shadingOf({ present, stations, setup }: Scene, layer: Layer): Shading {
  const districts = new Map<string, StationStatus[]>();
  for (const status of present) {
    const district = stations.get(status.id)?.district;
    if (district && !status.absent) entry(districts, district, () => []).push(status);
  }
  const values = new Map<string, number>();
  for (const [district, statuses] of districts) {
    const value = layer === "stock" ? shareWithBike(statuses) : deficitOf(statuses);
    if (value !== null) values.set(district, value);
  }
  if (layer === "stock") {
    return { name: say("live.districtStock"), values, scale: STOCK_SCALE, format: (share) => format.percent(share, 0) };
  }
  // The first few trips of a day must not get the full colour.
  const most = Math.max(setup.levels.alertAt, ...Array.from(values.values(), Math.abs));
  return {
    name: say("live.districtDeficit"),
    values,
    scale: { even: 0, short: most, over: -most },
    format: format.signed,
  };
}

/** Only fresh readings of open stations count, and only if they include the free docks. */
function shareWithBike(statuses: readonly StationStatus[]): number | null {
  const stocks = statuses.flatMap(({ stock }) =>
    stock && !stock.stale && stock.state !== "closed" && stock.freeDocks !== null ? [stock] : [],
  );
  const docks = sum(stocks, ({ bikes, freeDocks }) => bikes + (freeDocks ?? 0));
  return docks > 0 ? sum(stocks, ({ bikes }) => bikes) / docks : null;
}

function deficitOf(statuses: readonly StationStatus[]): number | null {
  const deficits = statuses.flatMap(({ runningDeficit }) => runningDeficit ?? []);
  return deficits.length > 0 ? sum(deficits, (deficit) => deficit) : null;
}
