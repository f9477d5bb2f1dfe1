/** The stations that need a van, and the moves that would help them. */
import type { Need } from "../../../monitor/protocol.ts";
import { format } from "../../language.ts";
import { useScene } from "../state/scene.ts";
import { chanceText, factsOf, nameOf, t } from "../words.ts";
import { Card, StationButton, WholeRows } from "./lists.tsx";

const SIDES = {
  bikes: { list: "needBikes", tone: "short", chance: "pEmpty" },
  docks: { list: "needDocks", tone: "over", chance: "pFull" },
} as const;

type NeedSide = keyof typeof SIDES;

export function Needs({ of }: { of: NeedSide }) {
  const { view, byStock } = useScene();
  const { list, tone } = SIDES[of];
  const needs = view[list];
  return (
    <Card class={`needs ${tone}`} title={t(`need.${of}`)} note={t(`need.${of}.${byStock ? "byStock" : "byTrips"}`)}>
      {needs.length === 0 && <p class="nothing">{t(byStock && view.stale ? "noFreshReadings" : "need.none")}</p>}
      <WholeRows items={needs} row={(need, index) => <Row need={need} of={of} rank={index + 1} />} />
    </Card>
  );
}

function Row({ need, of, rank }: { need: Need; of: NeedSide; rank: number }) {
  const { stations, statuses, byStock } = useScene();
  const station = stations.get(need.station);
  const { stock, runningDeficit } = statuses.get(need.station)!;
  const chances = need.forecasts
    .map((forecast) => t("need.chance", { chance: chanceText(forecast[SIDES[of].chance]), hours: forecast.hours }))
    .join(", ");
  const left = of === "bikes" ? stock?.bikes : stock?.freeDocks;
  return (
    <StationButton id={need.station} class="row">
      <span class="rank">{rank}</span>
      <span class="about">
        <bdi class="name">{nameOf(stations, need.station)}</bdi>
        <small>{chances ? t(`need.${of}.chances`, { chances }) : station?.name && factsOf(station)}</small>
      </span>
      <b class="count">{byStock ? left : Math.abs(runningDeficit ?? 0)}</b>
    </StationButton>
  );
}

/** Only stock readings tell what a van would find, so no moves are shown when there are only trips. */
export function Moves() {
  const { view, stations, byStock } = useScene();
  if (!byStock) return null;
  const end = (word: string, id: string) => (
    <StationButton id={id} class="link">
      <small>{word}</small> <bdi>{nameOf(stations, id)}</bdi>
    </StationButton>
  );
  return (
    <Card class="moves" title={t("moves.title")} note={t("moves.order")}>
      {view.moves.length === 0 && <p class="nothing">{t(view.stale ? "noFreshReadings" : "moves.none")}</p>}
      <WholeRows
        items={view.moves}
        row={({ origin, destination, bikes, km }) => (
          <div class="row">
            <span class="load">
              <b>{bikes}</b> <small>{t("moves.unit", { count: bikes })}</small>
            </span>
            <span class="about">
              {end(t("moves.from"), origin)}
              {end(t("moves.to"), destination)}
            </span>
            <small>{t("moves.km", { km: format.decimal(km, 1) })}</small>
          </div>
        )}
      />
    </Card>
  );
}
