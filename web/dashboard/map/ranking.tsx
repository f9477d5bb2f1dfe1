import type { StationStatus } from "../../../monitor/protocol.ts";
import { format } from "../../language.ts";
import { type Layer, lookOf } from "../looks.ts";
import { StationButton } from "../parts/station-button.tsx";
import { useScene } from "../state/scene.ts";
import { nameOf, t } from "../words.ts";

const AT_EACH_END = 12;

/** The stations at both extremes. The chart is made of buttons, because keyboards and screen readers can use those. */
export function Ranking({ layer }: { layer: Layer }) {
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
