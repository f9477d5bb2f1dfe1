import type { Need } from "../../../monitor/protocol.ts";
import { useScene } from "../state/scene.ts";
import { factsOf, nameOf, percent } from "../words.ts";
import { StationButton } from "./station-button.tsx";

const SIDES = {
  bikes: { title: "Need bikes", list: "needBikes", tone: "short", chance: "pEmpty", outage: "empty", verb: "lost" },
  docks: { title: "Need docks", list: "needDocks", tone: "over", chance: "pFull", outage: "full", verb: "gained" },
} as const;

type Side = keyof typeof SIDES;

export function Needs({ of }: { of: Side }) {
  const { view, byStock } = useScene();
  const { title, list, tone, verb } = SIDES[of];
  const needs = view[list];
  return (
    <section class={`card needs ${tone}`} aria-label={title}>
      <h2>
        {title}
        <small>{byStock ? `${of === "bikes" ? "bikes" : "free docks"} now` : `bikes ${verb} today`}</small>
      </h2>
      {needs.length === 0 && <p class="nothing">{byStock && view.stale ? "No fresh readings." : "None just now."}</p>}
      <ol>
        {needs.map((need, index) => (
          // Keyed by rank, so that focus and clicks survive a fast replay's reshuffling.
          <Row key={index} need={need} of={of} rank={index + 1} />
        ))}
      </ol>
    </section>
  );
}

function Row({ need, of, rank }: { need: Need; of: Side; rank: number }) {
  const { stations, statuses, byStock } = useScene();
  const { chance, outage } = SIDES[of];
  const station = stations.get(need.station);
  const { stock, runningDeficit } = statuses.get(need.station)!;
  const chances = need.forecasts.map((forecast) => `${percent(forecast[chance])} in ${forecast.hours} h`);
  const left = of === "bikes" ? stock?.bikes : stock?.freeDocks;
  return (
    <li>
      <StationButton id={need.station} class="row">
        <span class="rank">{rank}</span>
        <span class="about">
          <bdi class="name">{nameOf(stations, need.station)}</bdi>
          <small>{chances.length > 0 ? `${outage}: ${chances.join(", ")}` : station?.name && factsOf(station)}</small>
        </span>
        <b class="count">{byStock ? left : Math.abs(runningDeficit ?? 0)}</b>
      </StationButton>
    </li>
  );
}
