import * as L from "leaflet";
import type { Place } from "../../../domain/station.ts";

export const pointOf = ({ latitude, longitude }: Place) => L.latLng(latitude, longitude);

/** Gives the sheet a size even for one station. */
const MARGIN_DEGREES = 0.01;

/**
 * One element that Leaflet stretches over the city like a picture. Dots and names are placed on it by percentages, so
 * they all move together. Leaflet's own markers are moved and animated one by one, which is slow with a few hundred.
 */
export class Sheet {
  readonly #element = document.createElement("div");
  readonly #overlay: L.SVGOverlay;
  #area = L.bounds([0, 0], [1, 1]);

  constructor(map: L.Map) {
    this.#element.className = "sheet";
    // Screen readers skip the sheet. Its tooltips need a pointer, and the page has the same figures in lists.
    this.#element.ariaHidden = "true";
    // The overlay only sizes and moves its element, so any kind will do.
    const picture = this.#element as Element as SVGElement;
    this.#overlay = L.svgOverlay(picture, L.latLngBounds([0, 0], [1, 1]), { pane: "markerPane" }).addTo(map);
  }

  /** Empties the sheet and stretches it over these places. Places outside its edges can still be pinned. */
  cover(places: readonly Place[]): void {
    this.#element.replaceChildren();
    if (places.length === 0) return;
    const bounds = L.latLngBounds(places.map(pointOf));
    bounds.extend([bounds.getSouth() - MARGIN_DEGREES, bounds.getWest() - MARGIN_DEGREES]);
    this.#area = L.bounds(flat(bounds.getNorthWest()), flat(bounds.getSouthEast()));
    this.#overlay.setBounds(bounds);
  }

  pin(place: Place, className: string, text = ""): HTMLElement {
    const { x, y } = flat(pointOf(place)).subtract(this.#area.getTopLeft()).unscaleBy(this.#area.getSize());
    const element = Object.assign(document.createElement("i"), { className, textContent: text });
    element.style.left = `${100 * x}%`;
    element.style.top = `${100 * y}%`;
    return this.#element.appendChild(element);
  }
}

const flat = (point: L.LatLng) => L.CRS.EPSG3857.latLngToPoint(point, 0);
