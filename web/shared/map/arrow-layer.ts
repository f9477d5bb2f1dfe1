import * as L from "leaflet";
import type { Arrow, Tooltips } from "./drawing.ts";

/** How far an arrow bends to its right, as a share of its length. This separates arrows in opposite directions. */
const BEND = 0.1;
const STEPS = Array.from({ length: 13 }, (_, step) => step / 12);

/** Flows and van moves. The head is halfway along, because a station's dot would cover it at the end. */
export class ArrowLayer {
  readonly #layer: L.LayerGroup;
  readonly #tooltips: Tooltips;
  readonly #headsId: string;
  #drawn = "";

  /** The page must have the SVG markers `${headsId}-flow` and `${headsId}-move`. */
  constructor(map: L.Map, tooltips: Tooltips, headsId: string) {
    this.#layer = L.layerGroup().addTo(map);
    this.#tooltips = tooltips;
    this.#headsId = headsId;
  }

  show(arrows: readonly Arrow[]): void {
    const wanted = JSON.stringify(arrows);
    if (wanted === this.#drawn) return;
    this.#drawn = wanted;
    this.#layer.clearLayers();
    for (const arrow of arrows) this.#draw(arrow);
  }

  #draw({ kind, from, to, weight, tooltip }: Arrow): void {
    const [north, east] = [to.latitude - from.latitude, to.longitude - from.longitude];
    const eastScale = Math.cos((from.latitude * Math.PI) / 180);
    const at = (along: number, aside = 4 * BEND * along * (1 - along)) =>
      L.latLng(
        from.latitude + along * north - aside * east * eastScale,
        from.longitude + along * east + (aside * north) / eastScale,
      );
    // A plan can have 200 moves, most of a bike or two. Those fade, so that the ones worth a van stand out.
    const style = { weight: 0.75 + 3.25 * weight, opacity: 0.35 + 0.6 * weight, smoothFactor: 0.4 };
    const curve = STEPS.map((step) => at(step));
    const line = L.polyline(curve, { ...style, className: kind, interactive: tooltip !== undefined });
    const element = line.addTo(this.#layer).getElement();
    if (element && tooltip) this.#tooltips.set(element, () => tooltip);

    // Leaflet rounds to pixels, so a step of the curve is too short to aim the head. A longer, invisible line aims it.
    const aim = L.polyline([at(0, BEND), at(0.5)], { stroke: false, noClip: true, interactive: false });
    const head = aim.addTo(this.#layer).getElement();
    head?.setAttribute("marker-end", `url(#${this.#headsId}-${kind === "flow" ? "flow" : "move"})`);
    head?.setAttribute("stroke-width", String(1.4 + 1.4 * weight));
    head?.setAttribute("opacity", String(style.opacity));
  }
}
