import { useScene } from "../state/scene.ts";
import { nameOf } from "../words.ts";
import { StationButton } from "./station-button.tsx";

/** Only stock tells what a van would find, so trips alone get no moves. */
export function Moves() {
  const { view, stations, byStock } = useScene();
  if (!byStock) return null;
  const end = (word: string, id: string) => (
    <StationButton id={id} class="link">
      <small>{word}</small> <bdi>{nameOf(stations, id)}</bdi>
    </StationButton>
  );
  return (
    <section class="card moves" aria-label="Next van moves">
      <h2>
        Next van moves<small>most urgent first</small>
      </h2>
      {view.moves.length === 0 && <p class="nothing">{view.stale ? "No fresh readings." : "None to propose."}</p>}
      <ol>
        {view.moves.map(({ origin, destination, bikes, km }) => (
          <li key={JSON.stringify([origin, destination])} class="row">
            <span class="load">
              <b>{bikes}</b> <small>{bikes === 1 ? "bike" : "bikes"}</small>
            </span>
            <span class="about">
              {end("from", origin)}
              {end("to", destination)}
            </span>
            <small>{km.toFixed(1)} km</small>
          </li>
        ))}
      </ol>
    </section>
  );
}
