import type { Place } from "../../../domain/station.ts";
import { format } from "../../language.ts";
import { type Dot, NAMES_LEVEL } from "../../shared/map/drawing.ts";
import { StationMap } from "../../shared/map/station-map.tsx";
import { say } from "../../shared/words.ts";
import { type Layer, type Look, lookOf } from "../looks.ts";
import { type Scene, useScene } from "../state/scene.ts";
import { deficitText, nameOf, stockText } from "../words.ts";
import { shadingOf } from "./shading.ts";
import { vanMarks } from "./van-marks.ts";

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
