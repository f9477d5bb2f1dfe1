import { useScene } from "../state/scene.ts";
import { nameOf, t } from "../words.ts";
import { FoldedCard } from "./folded-card.tsx";
import { StationButton } from "./station-button.tsx";
import { WholeRows } from "./whole-rows.tsx";

/** The stations that have not reported for a day. They need a technician and not a van, so they have their own list. */
export function Silent() {
  const { present, stations } = useScene();
  const silent = present.filter(({ absent }) => absent === "silent");
  if (silent.length === 0) return null;
  return (
    <FoldedCard title={t("silent.title")} note={t("silent.count", { count: silent.length })}>
      <WholeRows
        items={silent}
        row={({ id }) => (
          <StationButton id={id} class="row">
            <bdi class="name">{nameOf(stations, id)}</bdi>
          </StationButton>
        )}
      />
    </FoldedCard>
  );
}
