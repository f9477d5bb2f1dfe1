import * as L from "leaflet";
import type { Stations } from "../../../domain/station.ts";
import { printable } from "../../../domain/text.ts";
import { type Layer, type Look, lookOf } from "../looks.ts";
import type { Scene } from "../state/scene.ts";
import { durationText } from "../times.ts";
import { deficitText, nameOf, stockText } from "../words.ts";
import { pointOf, textElement } from "./elements.ts";
import { cityOf, districtLabels } from "./geography.ts";
import { drawVans } from "./van-layer.ts";

/** Where dots overlap, the graver lies on top. */
const STACKING: Partial<Record<Look, number>> = {
  silent: -1,
  unknown: 0,
  even: 0,
  "short-3": 2,
  "over-3": 2,
  empty: 2,
  full: 2,
  no_returns: 2,
  closed: 2,
};

/** From farther out, districts' names drown in dots. */
const LEAST_LABELLED_ZOOM = 12.5;

/** Whole pixels, since a fraction is drawn as an oval. */
const dotPixels = (zoom: number) => Math.round(Math.min(20, Math.max(9, 3.4 * (zoom - 9.4))));

/** The Leaflet map. Its markers are made once, and a new view only changes their classes. */
export class StationMap {
  readonly #map: L.Map;
  readonly #resizes: ResizeObserver;
  readonly #places = L.layerGroup();
  readonly #moves = L.layerGroup();
  readonly #dots = new Map<string, { marker: L.Marker; dot: HTMLElement; drawn: string }>();
  #scene: Scene | null = null;
  #bounds: L.LatLngBounds | null = null;
  /** Once the operator has moved the map, it stays where they put it. */
  #handled = false;

  constructor(element: HTMLElement, tiles: string | null) {
    this.#map = L.map(element, { zoomSnap: 0, maxZoom: 18, attributionControl: false }).setView([0, 0], 1);
    if (tiles) L.tileLayer(tiles).addTo(this.#map);
    if (tiles?.includes("openstreetmap")) {
      L.control.attribution({ prefix: "© OpenStreetMap contributors" }).addTo(this.#map);
    }
    L.control.scale({ imperial: false }).addTo(this.#map);
    this.#map.addLayer(this.#places).addLayer(this.#moves);
    this.#map.on("zoomend", () => {
      element.style.setProperty("--unit", `${dotPixels(this.#map.getZoom())}px`);
      element.toggleAttribute("data-crowded", this.#map.getZoom() < LEAST_LABELLED_ZOOM);
    });
    for (const event of ["pointerdown", "wheel", "keydown"]) {
      element.addEventListener(event, () => (this.#handled = true), { capture: true, passive: true });
    }
    this.#resizes = new ResizeObserver(() => this.#frame());
    this.#resizes.observe(element);
  }

  show(scene: Scene, layer: Layer): void {
    const before = this.#scene;
    this.#scene = scene;
    if (scene.stations !== before?.stations) this.#place(scene.stations);
    this.#paint(scene, layer);
    if (scene.view !== before?.view || scene.stations !== before.stations) {
      this.#bound(scene);
      this.#drawMoves(scene);
    } else if (scene.fleet !== before.fleet) this.#drawMoves(scene);
    const selected = this.#dots.get(scene.address.station ?? "");
    if (selected && scene.address.station !== before?.address.station) {
      this.#map.panInside(selected.marker.getLatLng(), { padding: [20, 20] });
    }
  }

  remove(): void {
    this.#resizes.disconnect();
    this.#map.remove();
  }

  #place(stations: Stations): void {
    this.#places.clearLayers();
    this.#dots.clear();
    for (const [district, middle] of districtLabels([...stations.values()])) {
      const icon = L.divIcon({
        className: "district",
        html: textElement("span", printable(district)),
        iconSize: [0, 0],
      });
      L.marker(pointOf(middle), { icon, interactive: false, keyboard: false, pane: "shadowPane" }).addTo(this.#places);
    }
    for (const { id, place } of stations.values()) {
      if (!place) continue;
      const dot = textElement("i");
      dot.dataset.station = id;
      // Hundreds of tab stops would trap a keyboard, which has the search and the lists instead.
      const marker = L.marker(pointOf(place), {
        icon: L.divIcon({ className: "pin", html: dot, iconSize: [0, 0] }),
        keyboard: false,
      })
        .bindTooltip(() => this.#tooltip(id), { direction: "top", offset: [0, -10] })
        .on("click", () => this.#scene?.go({ station: id }));
      this.#dots.set(id, { marker: marker.addTo(this.#places), dot, drawn: "" });
    }
  }

  /** A catalogue may list stations built years after the data, and those should not set the frame. */
  #bound({ stations, present }: Scene): void {
    const active = present.filter(({ stock, runningDeficit }) => stock || runningDeficit !== null);
    const placesOf = (some: readonly { id: string }[]) => some.flatMap(({ id }) => stations.get(id)?.place ?? []);
    const [few, all] = [placesOf(active), placesOf(present)];
    const bounds = L.latLngBounds(cityOf(few.length > all.length / 2 ? few : all).map(pointOf));
    if (this.#bounds?.equals(bounds)) return;
    this.#bounds = bounds;
    this.#frame();
  }

  #frame(): void {
    this.#map.invalidateSize();
    if (this.#handled || !this.#bounds) return;
    this.#map.fitBounds(this.#bounds, { padding: [24, 24], maxZoom: 15, animate: false });
  }

  #paint({ view, statuses, setup, address, byStock }: Scene, layer: Layer): void {
    // The lists' ranks would contradict the colours of the other layer.
    const lists = byStock === (layer === "stock") ? [view.needBikes, view.needDocks] : [];
    const ranks = new Map(lists.flatMap((needs) => needs.map(({ station }, index) => [station, index + 1])));
    for (const [id, pin] of this.#dots) {
      const status = statuses.get(id);
      const look = status ? lookOf(status, layer, setup.levels) : "unknown";
      const rank = ranks.get(id);
      const selected = id === address.station;
      const side = view.needBikes.some(({ station }) => station === id) ? "short" : "over";
      const classes = `dot ${look}${rank ? ` ranked ${side}` : ""}${selected ? " selected" : ""}`;
      if (pin.drawn === classes + rank) continue;
      pin.drawn = classes + rank;
      pin.dot.className = classes;
      pin.dot.textContent = rank ? String(rank) : "";
      // Leaflet adds a marker's height on the screen, which the factor outweighs.
      pin.marker.setZIndexOffset(1e5 * (selected ? 30 : rank ? 20 - rank : (STACKING[look] ?? 1)));
    }
  }

  /** Vans' stops take the place of single moves, which would contradict them. */
  #drawMoves({ view, stations, fleet }: Scene): void {
    this.#moves.clearLayers();
    if (fleet) drawVans(this.#moves, fleet);
    for (const { origin, destination } of fleet ? [] : view.moves) {
      const ends = [origin, destination].flatMap((id) => stations.get(id)?.place ?? []).map(pointOf);
      L.polyline(ends, { className: "move", weight: 2, interactive: false }).addTo(this.#moves);
    }
  }

  #tooltip(id: string): HTMLElement {
    const { stations, statuses, atMs } = this.#scene!;
    const { stock = null, runningDeficit = null, absent } = statuses.get(id) ?? {};
    const lines = absent
      ? ["silent for over a day"]
      : [
          stock && stockText(stock),
          stock?.stale && `stale: read ${durationText(atMs - stock.timeMs)} ago`,
          runningDeficit !== null && deficitText(runningDeficit),
        ];
    const tooltip = textElement("div");
    tooltip.append(
      textElement("b", nameOf(stations, id)),
      ...lines.flatMap((line) => (line ? textElement("div", line) : [])),
    );
    return tooltip;
  }
}
