import { format } from "../../language.ts";
import { useScene } from "../state/scene.ts";
import { nameOf, t } from "../words.ts";
import { StationButton } from "./station-button.tsx";
import { WholeRows } from "./whole-rows.tsx";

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
    <section class="card moves" aria-label={t("moves.title")}>
      <h2>
        {t("moves.title")}
        <small>{t("moves.order")}</small>
      </h2>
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
    </section>
  );
}
