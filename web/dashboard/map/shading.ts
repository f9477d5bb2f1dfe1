import { sum } from "../../../common/lists.ts";
import { entry } from "../../../common/maps.ts";
import type { StationStatus } from "../../../monitor/protocol.ts";
import { format } from "../../language.ts";
import type { Shading } from "../../shared/map/drawing.ts";
import { say } from "../../shared/words.ts";
import type { Layer } from "../looks.ts";
import type { Scene } from "../state/scene.ts";

/** Fixed, so that a colour means the same at every hour. A whole district is seldom emptier or fuller than this. */
const STOCK_SCALE = { short: 0.2, even: 0.5, over: 0.8 };

/** The chosen figure for each district. A district stays blank if none of its stations has that figure. */
export function shadingOf({ present, stations, setup }: Scene, layer: Layer): Shading {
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
