import { grouped } from "../../../domain/text.ts";
import { type Look, lookOf } from "../looks.ts";
import { useScene } from "../state/scene.ts";

/** The whole city in one line. */
export function Figures() {
  const { view, setup, byStock } = useScene();
  const looks = view.stations.map((status) => lookOf(status, byStock ? "stock" : "deficit", setup.levels));
  const tally = (look: Look, label: string) => ({ look, label, count: looks.filter((other) => other === look).length });
  const docked = view.stations.reduce(
    (sum, { stock }) => sum + (stock && !stock.stale && stock.state !== "closed" ? stock.bikes : 0),
    0,
  );
  const { alertAt } = setup.levels;

  const figures: { look?: Look; label: string; count: number }[] = byStock
    ? [tally("empty", "Empty"), tally("full", "Full"), tally("closed", "Closed"), tally("stale", "Stale")]
    : [tally("short-3", `Lost ${alertAt}+ bikes`), tally("over-3", `Gained ${alertAt}+ bikes`)];
  if (byStock && !view.stale) figures.push({ label: "Bikes to hire", count: docked });
  if (view.deficitFrom === "trips") figures.push({ label: "Trips today", count: view.departures });

  return (
    <dl class="figures">
      {figures.map(({ look, label, count }) => (
        <div key={label}>
          <dt>
            {look && <i class={`dot ${look}`} />}
            {label}
          </dt>
          <dd>{grouped(count)}</dd>
        </div>
      ))}
    </dl>
  );
}
