import { useState } from "preact/hooks";
import { headed } from "../../../sinks/report/wording.ts";
import { cityOf } from "../../shared/map/geography.ts";
import { type Layer, type Look, legendOf, lookOf } from "../looks.ts";
import { useScene } from "../state/scene.ts";
import { amongOf, t } from "../words.ts";
import { CityMap } from "./city-map.tsx";
import { Ranking } from "./ranking.tsx";

const RARE_LOOKS: [Look, string][] = [
  ["no_returns", t("state.no_returns")],
  ["silent", t("state.silent")],
  ["unknown", t("state.unknown")],
];

/** Shows all stations: on a map, or in a ranked chart if most have no coordinates. */
export function Overview() {
  const scene = useScene();
  const { view, present, stations, setup, byStock } = scene;
  const [chosen, choose] = useState<Layer | null>(null);
  const hasStock = byStock || view.newestReadingMs !== null;
  const layer = (hasStock ? chosen : null) ?? (byStock ? "stock" : "deficit");
  const unplaced = present.filter(({ id }) => !stations.get(id)?.place).length;
  const mapped = unplaced <= present.length / 2 && present.length > 0;
  const places = present.flatMap(({ id }) => stations.get(id)?.place ?? []);
  const faraway = mapped ? places.length - cityOf(places).length : 0;
  const unseen = [
    unplaced > 0 && t("overview.unplaced", { count: unplaced }),
    faraway > 0 && t("overview.faraway", { count: faraway }),
  ];
  // The usual entries are always listed. If they changed with the data, the legend would rewrap and the map would jump.
  const legend = legendOf(layer, setup.levels);
  if (hasStock) legend.push(["closed", t("state.closed")], ["stale", t("state.stale")]);
  const looks = new Set(present.map((status) => lookOf(status, layer, setup.levels)));
  legend.push(...RARE_LOOKS.filter(([look]) => looks.has(look)));
  const deficitNote = view.deficitFrom === "trips" ? "overview.fromTrips" : "overview.fromStock";

  const tab = (of: Layer, label: string) => (
    <button type="button" aria-pressed={layer === of} onClick={() => choose(of)}>
      {label}
    </button>
  );
  return (
    <section class="card overview" aria-label={t("overview.title")}>
      <div class="toolbar">
        <div class="tabs">
          {hasStock && tab("stock", t("overview.stock"))}
          {tab("deficit", t("label.runningDeficit"))}
        </div>
        <small>{layer === "stock" ? t("overview.atLatestReading") : headed(t(deficitNote), amongOf(scene))}</small>
      </div>
      {mapped ? <CityMap layer={layer} /> : <Ranking layer={layer} />}
      <ul class="legend" aria-label={t("legend.title")}>
        {legend.map(([look, label]) => (
          <li key={look}>
            <i class={`dot ${look}`} />
            {label}
          </li>
        ))}
        {mapped && byStock && (
          <li>
            <i class="arrow" />
            {t("legend.van")}
          </li>
        )}
        {unplaced + faraway > 0 && (
          <li class="aside-note">{mapped ? unseen.filter(Boolean).join(", ") : t("overview.giveStations")}</li>
        )}
      </ul>
    </section>
  );
}
