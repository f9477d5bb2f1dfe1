import { printable } from "../../../domain/text.ts";
import type { FleetView, VanView } from "../../../monitor/fleet/protocol.ts";
import { useScene } from "../state/scene.ts";
import { pauseText, taskText } from "../van-words.ts";
import { StationButton } from "./station-button.tsx";

export function Vans({ fleet }: { fleet: FleetView }) {
  const note = pauseText(fleet) ?? fleet.trouble;
  return (
    <section class="card vans" aria-label="Vans">
      <h2>
        Vans<small>{fleet.guessing ? "still learning the stations' rates" : "next stops"}</small>
      </h2>
      {note && <p class="nothing">{printable(note)}</p>}
      <ol>
        {fleet.vans.map((van) => (
          <Van key={van.number} van={van} fleet={fleet} />
        ))}
      </ol>
    </section>
  );
}

function Van({ van: { number, load, heading, planned }, fleet }: { van: VanView; fleet: FleetView }) {
  const { times } = useScene();
  const stops = heading ? [heading, ...planned] : planned;
  return (
    <li>
      <div class="row">
        <b class="van-badge">{number}</b>
        <span class="about">
          <small>
            {load} of {fleet.capacity} bikes{heading && " · on its way"}
            {stops.length === 0 && fleet.state === "working" && " · no stop is worth the drive"}
          </small>
        </span>
        <a href={`driver?van=${number}`} aria-label={`Driver's page of van ${number}`}>
          Driver's page
        </a>
      </div>
      {stops.map(({ station, name, timeMs, bikes }, index) => (
        <StationButton key={`${station} ${timeMs}`} id={station} class="row stop">
          <small>
            {"abcd"[index]} · {times.time(timeMs)}
          </small>
          <span class="about">
            <bdi>{printable(name)}</bdi>
          </span>
          <span class={bikes > 0 ? "over" : "short"}>{taskText(bikes)}</span>
        </StationButton>
      ))}
    </li>
  );
}
