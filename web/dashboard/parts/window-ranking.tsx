import type { WindowFlow, WindowView } from "../../../monitor/protocol.ts";
import { format } from "../../language.ts";
import { useScene } from "../state/scene.ts";
import { nameOf, periodText, t, whenText, windowText } from "../words.ts";
import { StationButton } from "./lists.tsx";

const TONES = { losing: "short", gaining: "over" } as const;

/** The stations that lost and gained most bikes in the latest window. */
export function WindowRanking({ window }: { window: WindowView }) {
  const scene = useScene();
  const { view, go } = scene;
  return (
    <section class="card windows" aria-label={t("window.title")}>
      <div class="toolbar">
        <h2>
          {t("window.title")} <span>{window.hasEnded && periodText(window, scene)}</span>
        </h2>
        {view.windows.length === 1 ? (
          <small>{windowText(window)}</small>
        ) : (
          <select
            aria-label={t("window.choose")}
            value={window.name}
            onChange={({ currentTarget }) => go({ window: currentTarget.value })}
          >
            {view.windows.map((other) => (
              <option key={other.name} value={other.name}>
                {windowText(other)}
              </option>
            ))}
          </select>
        )}
      </div>
      <div class="sides">
        {window.hasEnded ? (
          <>
            <Side of="losing" flows={window.losing} />
            <Side of="gaining" flows={window.gaining} />
          </>
        ) : (
          <p class="nothing">{t("window.notYet", { when: whenText(window.endMs, scene) })}</p>
        )}
      </div>
    </section>
  );
}

function Side({ of, flows }: { of: keyof typeof TONES; flows: readonly WindowFlow[] }) {
  const { stations } = useScene();
  return (
    <div class={TONES[of]}>
      <h3>{t(`window.${of}`)}</h3>
      {flows.length === 0 && <p class="nothing">{t("window.none")}</p>}
      <ol aria-label={t(`window.${of}`)}>
        {flows.map(({ station, departures, arrivals }, rank) => (
          // Keyed by rank, so that focus and clicks survive a fast replay's reshuffling.
          <li key={rank}>
            <StationButton id={station} class="row">
              <bdi class="name">{nameOf(stations, station)}</bdi>
              <small>{t("window.flows", { departures, arrivals })}</small>
              <b>{format.decimal(Math.abs(departures - arrivals))}</b>
            </StationButton>
          </li>
        ))}
      </ol>
    </div>
  );
}
