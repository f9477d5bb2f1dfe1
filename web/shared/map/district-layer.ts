import * as L from "leaflet";
import { printable } from "../../../common/safe-text.ts";
import type { DistrictOutline } from "../../../domain/station.ts";
import { say } from "../../language.ts";
import { colourOn } from "../scale.ts";
import type { Shading, Tooltips } from "./drawing.ts";

/** Pale enough for a dot of the same colour to stand out. */
export const SHADE_OPACITY = 0.27;

/** The districts' outlines. They are made once, and a new figure only changes their colours. */
export class DistrictLayer {
  readonly #layer: L.LayerGroup;
  readonly #tooltips: Tooltips;
  #outlines: readonly DistrictOutline[] = [];
  #shapes: { district: string; element: SVGElement }[] = [];

  constructor(map: L.Map, tooltips: Tooltips) {
    this.#layer = L.layerGroup().addTo(map);
    this.#tooltips = tooltips;
  }

  show(outlines: readonly DistrictOutline[], { name, values, scale, format }: Shading): void {
    if (outlines !== this.#outlines) this.#draw(outlines);
    for (const { district, element } of this.#shapes) {
      const value = values.get(district);
      element.classList.toggle("blank", value === undefined);
      element.style.fill = value === undefined ? "" : colourOn(scale, value, SHADE_OPACITY);
      this.#tooltips.set(element, () => [
        printable(district),
        value === undefined ? say("districtWithoutFigure") : say("figure", { name, value: format(value) }),
      ]);
    }
  }

  #draw(outlines: readonly DistrictOutline[]): void {
    this.#outlines = outlines;
    this.#layer.clearLayers();
    this.#shapes = outlines.flatMap(({ district, rings }) => {
      const shape = L.polygon(rings, { className: "district", smoothFactor: 0.5 }).addTo(this.#layer).bringToBack();
      const element = shape.getElement();
      if (!(element instanceof SVGElement)) return [];
      element.dataset.district = district;
      return [{ district, element }];
    });
  }
}
