import { useState } from "preact/hooks";
import type { StationStatus } from "../../../monitor/protocol.ts";
import { headed } from "../../../sinks/report/wording.ts";
import { format } from "../../language.ts";
import { cityOf } from "../../shared/map/geography.ts";
import { type Layer, type Look, legendOf, lookOf } from "../looks.ts";
import { StationButton } from "../parts/lists.tsx";
import { useScene } from "../state/scene.ts";
import { amongOf, nameOf, t } from "../words.ts";
import { CityMap } from "./city-map.tsx";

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

const AT_EACH_END = 12;

/** The stations at both extremes. The chart is made of buttons, because keyboards and screen readers can use those. */
function Ranking({ layer }: { layer: Layer }) {
  const { present, stations, setup } = useScene();
  const figureOf = ({ stock, runningDeficit }: StationStatus) => (layer === "stock" ? stock?.bikes : runningDeficit);
  const all = present
    .flatMap((status) => {
      const value = figureOf(status) ?? null;
      return value === null || status.absent ? [] : [{ status, value }];
    })
    .sort((a, b) => (layer === "stock" ? a.value - b.value : b.value - a.value));
  const between = all.length - 2 * AT_EACH_END;
  const longest = Math.max(layer === "stock" ? 1 : setup.levels.alertAt, ...all.map(({ value }) => Math.abs(value)));

  const bar = ({ status, value }: (typeof all)[number]) => (
    <li key={status.id}>
      <StationButton id={status.id} class="row">
        <i class={`dot ${lookOf(status, layer, setup.levels)}`} />
        <bdi class="name">{nameOf(stations, status.id)}</bdi>
        <span class={`track ${layer} ${value < 0 ? "negative" : ""}`}>
          <i class={`bar ${lookOf(status, layer, setup.levels)}`} style={{ "--share": Math.abs(value) / longest }} />
        </span>
        <b>{layer === "stock" ? value : format.signed(value)}</b>
      </StationButton>
    </li>
  );
  return (
    <ol class="ranking" aria-label={t("ranking.title")}>
      {all.length === 0 && <li class="nothing">{t("ranking.none")}</li>}
      {(between > 1 ? all.slice(0, AT_EACH_END) : all).map(bar)}
      {between > 1 && <li class="between">{t("ranking.between", { count: between })}</li>}
      {between > 1 && all.slice(-AT_EACH_END).map(bar)}
    </ol>
  );
}
