import { useState } from "preact/hooks";
import { grouped } from "../../../domain/text.ts";
import { useScene } from "../state/scene.ts";
import { nameOf } from "../words.ts";
import { StationButton } from "./station-button.tsx";

/** The stations that have not reported for a day. They need a technician rather than a van, so they stand apart. */
export function Silent() {
  const { present, stations } = useScene();
  const [open, setOpen] = useState(false);
  const silent = present.filter(({ absent }) => absent === "silent");
  if (silent.length === 0) return null;
  return (
    <section class="card silent-stations" aria-label="Silent stations">
      <h2>
        <button type="button" aria-expanded={open} onClick={() => setOpen(!open)}>
          Silent stations
        </button>
        <small>{grouped(silent.length)} with no report for a day</small>
      </h2>
      {open && (
        <ul>
          {silent.map(({ id }) => (
            <li key={id}>
              <StationButton id={id} class="row">
                <bdi class="name">{nameOf(stations, id)}</bdi>
              </StationButton>
            </li>
          ))}
        </ul>
      )}
    </section>
  );
}
