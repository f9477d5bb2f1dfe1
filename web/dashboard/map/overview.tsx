import { useState } from "preact/hooks";
import { counted } from "../../../domain/text.ts";
import { type Layer, type Look, legendOf, lookOf } from "../looks.ts";
import { useScene } from "../state/scene.ts";
import { CityMap } from "./city-map.tsx";
import { cityOf } from "./geography.ts";
import { Ranking } from "./ranking.tsx";

const RARE_LOOKS: [Look, string][] = [
  ["no_returns", "No returns"],
  ["silent", "Silent"],
  ["unknown", "No data"],
];

/** Every station at once: a map, or a ranked chart where most have no place. */
export function Overview() {
  const { view, present, stations, setup, byStock } = useScene();
  const [chosen, choose] = useState<Layer | null>(null);
  const hasStock = byStock || view.newestReadingMs !== null;
  const layer = (hasStock ? chosen : null) ?? (byStock ? "stock" : "deficit");
  const unplaced = present.filter(({ id }) => !stations.get(id)?.place).length;
  const mapped = unplaced <= present.length / 2 && present.length > 0;
  const places = present.flatMap(({ id }) => stations.get(id)?.place ?? []);
  const faraway = mapped ? places.length - cityOf(places).length : 0;
  const unseen = [
    unplaced > 0 && `${counted(unplaced, "station")} without a place`,
    faraway > 0 && `${counted(faraway, "station")} far outside this view`,
  ];
  // Entries that came and went with the data would rewrap the legend, and make the map jump.
  const legend = legendOf(layer, setup.levels);
  if (hasStock) legend.push(["closed", "Closed"], ["stale", "Stale"]);
  const looks = new Set(present.map((status) => lookOf(status, layer, setup.levels)));
  legend.push(...RARE_LOOKS.filter(([look]) => looks.has(look)));
  const deficitNote =
    view.deficitFrom === "trips"
      ? "departures − arrivals since midnight"
      : "fall in bikes since midnight, van moves included";

  const tab = (of: Layer, label: string) => (
    <button type="button" aria-pressed={layer === of} onClick={() => choose(of)}>
      {label}
    </button>
  );
  return (
    <section class="card overview" aria-label="All stations">
      <div class="toolbar">
        <div class="tabs">
          {hasStock && tab("stock", "Stock")}
          {tab("deficit", "Running deficit")}
        </div>
        <small>{layer === "stock" ? "at each station's latest reading" : deficitNote}</small>
      </div>
      {mapped ? <CityMap layer={layer} /> : <Ranking layer={layer} />}
      <ul class="legend" aria-label="Legend">
        {legend.map(([look, label]) => (
          <li key={look}>
            <i class={`dot ${look}`} />
            {label}
          </li>
        ))}
        {mapped && byStock && (
          <li>
            <i class="arrow" />
            Van
          </li>
        )}
        {unplaced + faraway > 0 && (
          <li class="aside-note">
            {mapped ? unseen.filter(Boolean).join(", ") : "Give --stations FILE for names and a map."}
          </li>
        )}
      </ul>
    </section>
  );
}
