import * as L from "leaflet";
import type { FleetView } from "../../../monitor/fleet/protocol.ts";
import { pointOf, textElement } from "./elements.ts";

/** Above every station's dot. */
const ON_TOP = 1e7;

/** Draws each van where it last stopped, and a line through its next stops: solid to the one its driver was given. */
export function drawVans(layer: L.LayerGroup, { vans }: FleetView): void {
  const line = (points: L.LatLng[], className: string) =>
    L.polyline(points, { className, weight: 2.5, interactive: false }).addTo(layer);
  const mark = (point: L.LatLng, element: HTMLElement, zIndexOffset: number) => {
    const icon = L.divIcon({ className: "van-pin", html: element, iconSize: [0, 0] });
    L.marker(point, { icon, interactive: false, keyboard: false, zIndexOffset }).addTo(layer);
  };
  const parked = new Map<string, { point: L.LatLng; numbers: number[] }>();

  for (const { number, at, heading, planned } of vans) {
    const stops = heading ? [heading, ...planned] : planned;
    let from = at && pointOf(at.place);
    if (at && from)
      parked.set(at.station, { point: from, numbers: [...(parked.get(at.station)?.numbers ?? []), number] });
    for (const [index, stop] of stops.entries()) {
      const to = pointOf(stop.place);
      if (from) line([from, to], stop === heading ? "move" : "move planned");
      const label = textElement("span", `${number}${"abcd"[index] ?? ""}`);
      label.className = "van-stop";
      mark(to, label, ON_TOP);
      from = to;
    }
  }
  // Vans start together at the depot, where one badge would hide the others.
  for (const { point, numbers } of parked.values()) {
    const badge = textElement("b", numbers.length > 3 ? `${numbers.length} vans` : numbers.join(", "));
    badge.className = "van-badge";
    mark(point, badge, 2 * ON_TOP);
  }
}
