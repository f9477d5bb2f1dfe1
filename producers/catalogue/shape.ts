import type { Position } from "geojson";
import { isObject } from "../input/text/fields.ts";
import { Fault } from "../input/values/fault.ts";
import type { Outline } from "./entry.ts";

/** A GeoJSON geometry as an outline, with every ring closed. Null for a point or anything else with no area. */
export function shapeOf(geometry: unknown): Outline["shape"] | null {
  if (!isObject(geometry) || (geometry.type !== "Polygon" && geometry.type !== "MultiPolygon")) return null;
  const polygons = geometry.type === "Polygon" ? [geometry.coordinates] : listOf(geometry.coordinates);
  return { type: "MultiPolygon", coordinates: polygons.map((rings) => listOf(rings).map(ringOf)) };
}

function ringOf(value: unknown): Position[] {
  const ring = listOf(value).map(positionOf);
  return [...ring, ring[0]!];
}

function positionOf(value: unknown): Position {
  const [longitude, latitude] = listOf(value).map((part) => (part === null ? Number.NaN : Number(part)));
  if (Math.abs(longitude!) <= 180 && Math.abs(latitude!) <= 90) return [longitude!, latitude!];
  throw new Fault("an outline is not in degrees of longitude and latitude (WGS 84)");
}

function listOf(value: unknown): unknown[] {
  if (Array.isArray(value) && value.length > 0) return value;
  throw new Fault("an outline's coordinates are malformed");
}
