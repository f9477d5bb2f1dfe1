import * as L from "leaflet";
import { say } from "../../language.ts";
import { tooltipElement } from "../browser.ts";
import { ArrowLayer } from "./arrow-layer.ts";
import { DistrictLayer } from "./district-layer.ts";
import type { Drawing, Tooltips } from "./drawing.ts";
import { cityOf } from "./geography.ts";
import { PinLayer } from "./pin-layer.ts";
import { pointOf } from "./sheet.ts";

export interface ViewOptions {
  /** A URL template for the street background. */
  readonly tiles?: string | null;
  /** The map is part of a long page, so the wheel and a single finger scroll the page. */
  readonly inDocument?: boolean;
}

/** The Leaflet map: its frame, its controls and its tooltip. The layers do the drawing. */
export class MapView {
  readonly #map: L.Map;
  readonly #districts: DistrictLayer;
  readonly #arrows: ArrowLayer;
  readonly #pins: PinLayer;
  readonly #tooltips: Tooltips = new WeakMap();
  readonly #tooltip = L.tooltip({ className: "tooltip", offset: [10, 0], opacity: 1 });
  readonly #resizes = new ResizeObserver(() => this.#frame());
  readonly #removal = new AbortController();
  #drawing: Drawing | null = null;
  #bounds: L.LatLngBounds | null = null;
  /** Once the reader has moved the map, it stays where they put it. */
  #handled = false;

  constructor(element: HTMLElement, headsId: string, { tiles, inDocument = false }: ViewOptions) {
    const map = L.map(element, {
      zoomSnap: 0,
      maxZoom: 18,
      attributionControl: false,
      zoomControl: false,
      scrollWheelZoom: !inDocument,
      dragging: !(inDocument && L.Browser.mobile),
      renderer: L.svg({ padding: 0.5 }),
    }).setView([0, 0], 1);
    if (tiles) L.tileLayer(tiles).addTo(map);
    if (tiles?.includes("openstreetmap")) L.control.attribution({ prefix: say("streetsCredit") }).addTo(map);
    L.control.zoom({ zoomInTitle: say("zoomIn"), zoomOutTitle: say("zoomOut") }).addTo(map);
    L.control.scale({ imperial: false }).addTo(map);
    this.#map = map;
    this.#districts = new DistrictLayer(map, this.#tooltips);
    this.#arrows = new ArrowLayer(map, this.#tooltips, headsId);
    this.#pins = new PinLayer(map);
    this.#listen(element, inDocument);
  }

  show(drawing: Drawing): void {
    const before = this.#drawing;
    this.#drawing = drawing;
    this.#bound(drawing);
    this.#districts.show(drawing.outlines, drawing.shading);
    this.#arrows.show(drawing.arrows);
    this.#pins.show(drawing);
    const selected = drawing.selected !== before?.selected && drawing.dots.find(({ id }) => id === drawing.selected);
    if (selected) this.#map.panInside(pointOf(selected.place), { padding: [20, 20] });
  }

  remove(): void {
    this.#removal.abort();
    this.#resizes.disconnect();
    this.#map.remove();
  }

  #listen(element: HTMLElement, inDocument: boolean): void {
    const options = { capture: true, passive: true, signal: this.#removal.signal };
    for (const event of ["pointerdown", "keydown", ...(inDocument ? [] : ["wheel"])]) {
      element.addEventListener(event, () => (this.#handled = true), options);
    }
    // Not every browser lets a page measure the paper, so for printing the map takes a size that fits any.
    for (const event of ["beforeprint", "afterprint"]) {
      const resize = () => {
        element.toggleAttribute("data-printing", event === "beforeprint");
        this.#frame();
      };
      window.addEventListener(event, resize, options);
    }
    this.#resizes.observe(element);
    element.addEventListener("mouseleave", () => this.#tooltip.close());
    this.#map.on("movestart", () => this.#tooltip.close());
    this.#map.on("mousemove", (event) => event.originalEvent.buttons === 0 && this.#point(event));
    this.#map.on("click", (event) => {
      const dot = this.#point(event);
      if (dot) this.#drawing?.select?.(dot);
    });
  }

  /** Shows the tooltip of whatever is under the pointer. If that is a station, it returns the id. */
  #point({ originalEvent, latlng }: L.LeafletMouseEvent): string | undefined {
    const { target } = originalEvent;
    const isOnControl = target instanceof Element && target.closest(".leaflet-control") !== null;
    const dot = isOnControl ? undefined : this.#pins.dotAt(originalEvent);
    const lines = dot ? this.#drawing?.describe(dot.id) : target && this.#tooltips.get(target)?.();
    this.#map.getContainer().toggleAttribute("data-selectable", Boolean(dot && this.#drawing?.select));
    if (lines)
      this.#tooltip
        .setLatLng(dot ? pointOf(dot.place) : latlng)
        .setContent(tooltipElement(lines))
        .addTo(this.#map);
    else this.#tooltip.close();
    return dot?.id;
  }

  #bound({ framed }: Drawing): void {
    if (framed.length === 0) return;
    const bounds = L.latLngBounds(cityOf(framed).map(pointOf));
    if (this.#bounds?.equals(bounds)) return;
    this.#bounds = bounds;
    this.#frame();
  }

  #frame(): void {
    this.#map.invalidateSize();
    if (this.#handled || !this.#bounds) return;
    this.#map.fitBounds(this.#bounds, { padding: [24, 24], maxZoom: 15, animate: false });
  }
}
