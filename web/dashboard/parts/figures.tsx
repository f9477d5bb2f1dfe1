import { sum } from "../../../common/collections.ts";
import { format } from "../../language.ts";
import { type Look, lookOf } from "../looks.ts";
import { useScene } from "../state/scene.ts";
import { t } from "../words.ts";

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
  // Only some feeds report these figures, so a zero could mean "unknown" and is not shown.
  const ifAny = (figure: Figure) => (figure.count > 0 ? [figure] : []);
  const fresh = present.flatMap(({ stock, absent }) => (stock && !stock.stale && !absent ? stock : []));
  const open = fresh.filter(({ state }) => state !== "closed");
  const { alertAt } = setup.levels;

  const figures: Figure[] = byStock
    ? [
        tally("empty", t("figure.empty")),
        tally("full", t("figure.full")),
        ...ifAny(tally("no_returns", t("figure.no_returns"))),
        tally("closed", t("figure.closed")),
        tally("stale", t("figure.stale")),
      ]
    : [tally("short-3", t("figure.lost", { count: alertAt })), tally("over-3", t("figure.gained", { count: alertAt }))];
  if (byStock && !view.stale) {
    figures.push(
      { label: t("figure.bikes"), count: sum(open, ({ bikes }) => bikes) },
      ...ifAny({ label: t("figure.electric"), count: sum(open, ({ ebikes }) => ebikes ?? 0) }),
      ...ifAny({ label: t("figure.disabled"), count: sum(fresh, ({ disabledBikes }) => disabledBikes ?? 0) }),
    );
  }
  if (view.deficitFrom === "trips") figures.push({ label: t("figure.trips"), count: view.departures });

  return (
    <dl class="figures">
      {figures.map(({ look, label, count }) => (
        <div key={label}>
          <dt>
            {look && <i class={`dot ${look}`} />}
            {label}
          </dt>
          <dd>{format.decimal(count)}</dd>
        </div>
      ))}
    </dl>
  );
}
