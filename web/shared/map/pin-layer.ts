import type * as L from "leaflet";
import { printable } from "../../../common/safe-text.ts";
import type { DistrictOutline } from "../../../domain/station.ts";
import { type Dot, type Drawing, NAMES_LEVEL } from "./drawing.ts";
import { cityOf, districtLabels, spacingOf } from "./geography.ts";
import { pointOf, Sheet } from "./sheet.ts";

const DOT_PX = { least: 4, most: 18 };
/** A dot is as wide as this share of the usual distance between neighbours, so that few overlap at any zoom. */
const DOT_SHARE = 0.75;
/** A dot this near to the pointer counts as under it, since a fingertip is wider than a dot. */
const REACH_PX = 12;
const NAME_GAP_PX = 12;

/** The stations' dots, the districts' names and the badges. A new drawing touches only the dots that differ. */
export class PinLayer {
  readonly #map: L.Map;
  readonly #sheet: Sheet;
  #pins: { dot: Dot; element: HTMLElement }[] = [];
  #names: HTMLElement[] = [];
  #badges: HTMLElement[] = [];
  #outlines: readonly DistrictOutline[] = [];
  #spacing = Infinity;

  constructor(map: L.Map) {
    this.#map = map.on("zoomend", () => this.#fitZoom());
    this.#sheet = new Sheet(map);
  }

  show({ dots, outlines, badges = [] }: Drawing): void {
    const areSame =
      outlines.length === this.#outlines.length &&
      dots.length === this.#pins.length &&
      dots.every((dot, at) => standsAt(dot, this.#pins[at]?.dot));
    this.#outlines = outlines;
    if (!areSame) this.#place(dots);
    for (const [at, pin] of this.#pins.entries()) {
      const dot = dots[at] ?? pin.dot;
      if (!areSame || !looksLike(dot, pin.dot)) paint(pin.element, dot);
      pin.dot = dot;
    }
    for (const badge of this.#badges) badge.remove();
    this.#badges = badges.map(({ place, look, text }) => this.#sheet.pin(place, `map-badge ${look}`, text));
  }

  /** The dot that the event is on, or else the nearest one within reach. */
  dotAt(event: MouseEvent): Dot | undefined {
    const hit = this.#pins.find(({ element }) => element === event.target);
    if (hit) return hit.dot;
    const pointer = this.#map.mouseEventToLayerPoint(event);
    let [nearest, leastPx]: [Dot | undefined, number] = [undefined, REACH_PX];
    for (const { dot } of this.#pins) {
      const distancePx = this.#map.latLngToLayerPoint(pointOf(dot.place)).distanceTo(pointer);
      if (distancePx < leastPx) [nearest, leastPx] = [dot, distancePx];
    }
    return nearest;
  }

  #place(dots: readonly Dot[]): void {
    const places = cityOf(dots.map(({ place }) => place));
    this.#spacing = spacingOf(places);
    this.#sheet.cover(places);
    this.#pins = dots.map((dot) => ({ dot, element: this.#sheet.pin(dot.place, "dot") }));
    for (const { dot, element } of this.#pins) element.dataset.station = dot.id;
    this.#names = districtLabels(dots, this.#outlines).map(([name, place]) =>
      this.#sheet.pin(place, "district-name", printable(name)),
    );
    for (const name of this.#names) name.style.zIndex = String(NAMES_LEVEL);
    this.#fitZoom();
  }

  #fitZoom(): void {
    const spacingPx = (this.#spacing / 360) * 256 * 2 ** this.#map.getZoom();
    // Whole pixels, because a dot with a fractional size is drawn as an oval.
    const dotPx = Math.round(Math.min(DOT_PX.most, Math.max(DOT_PX.least, DOT_SHARE * spacingPx)));
    this.#map.getContainer().style.setProperty("--unit", `${dotPx}px`);

    // All names are measured before any is changed. Otherwise the browser would lay the page out again for each.
    const measured = this.#names.map((name) => ({ name, box: name.getBoundingClientRect() }));
    const shown: DOMRect[] = [];
    for (const { name, box } of measured) {
      const fits = !shown.some((other) => crowds(box, other));
      name.style.visibility = fits ? "" : "hidden";
      if (fits) shown.push(box);
    }
  }
}

const crowds = (a: DOMRect, b: DOMRect) =>
  Math.max(a.left - b.right, b.left - a.right, a.top - b.bottom, b.top - a.bottom) < NAME_GAP_PX;

const standsAt = (a: Dot, b: Dot | undefined) =>
  a.id === b?.id &&
  a.district === b.district &&
  a.place.latitude === b.place.latitude &&
  a.place.longitude === b.place.longitude;

const looksLike = (a: Dot, b: Dot) =>
  a.look === b.look && a.text === b.text && a.size === b.size && a.level === b.level;

function paint(element: HTMLElement, { look, text = "", level, size }: Dot): void {
  element.className = `dot ${look}`;
  element.textContent = text;
  element.style.zIndex = String(level);
  element.style.setProperty("--size", size === undefined ? null : `max(3px, round(${size} * var(--unit), 1px))`);
}
