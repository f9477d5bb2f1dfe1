import { sum } from "../../../domain/lists.ts";
import { grouped } from "../../../domain/text.ts";
import { type Look, lookOf } from "../looks.ts";
import { useScene } from "../state/scene.ts";

interface Figure {
  readonly look?: Look;
  readonly label: string;
  readonly count: number;
}

/** The whole city in one line. */
export function Figures() {
  const { view, present, setup, byStock } = useScene();
  const looks = present.map((status) => lookOf(status, byStock ? "stock" : "deficit", setup.levels));
  const tally = (look: Look, label: string) => ({ look, label, count: looks.filter((other) => other === look).length });
  // Only some feeds tell of these, so a zero would be a guess.
  const ifAny = (figure: Figure) => (figure.count > 0 ? [figure] : []);
  const fresh = present.flatMap(({ stock, absent }) => (stock && !stock.stale && !absent ? stock : []));
  const open = fresh.filter(({ state }) => state !== "closed");
  const { alertAt } = setup.levels;

  const figures: Figure[] = byStock
    ? [
        tally("empty", "Empty"),
        tally("full", "Full"),
        ...ifAny(tally("no_returns", "No returns")),
        tally("closed", "Closed"),
        tally("stale", "Stale"),
      ]
    : [tally("short-3", `Lost ${alertAt}+ bikes`), tally("over-3", `Gained ${alertAt}+ bikes`)];
  if (byStock && !view.stale) {
    figures.push(
      { label: "Bikes to hire", count: sum(open, ({ bikes }) => bikes) },
      ...ifAny({ label: "Of them electric", count: sum(open, ({ ebikes }) => ebikes ?? 0) }),
      ...ifAny({ label: "Disabled bikes", count: sum(fresh, ({ disabledBikes }) => disabledBikes ?? 0) }),
    );
  }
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
