import * as L from "leaflet";
import type { Place } from "../../../domain/station.ts";

export const pointOf = ({ latitude, longitude }: Place) => L.latLng(latitude, longitude);

/** Leaflet takes any string for HTML, so text reaches it only inside elements. */
export function textElement(tag: string, text = ""): HTMLElement {
  const element = document.createElement(tag);
  element.textContent = text;
  return element;
}
