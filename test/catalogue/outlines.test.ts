import { expect, test } from "vitest";
import { districtsOf, MOST_DRAWN_POINTS } from "../../producers/catalogue/outlines.ts";

/** A closed ring around a place in Madrid. `radiusAt` is in degrees. */
const ring = (points, radiusAt, longitude = -3.7) =>
  Array.from({ length: points + 1 }, (_, at) => {
    const [angle, radius] = [(2 * Math.PI * at) / points, radiusAt(at % points)];
    return [longitude + radius * Math.cos(angle), 40.4 + radius * Math.sin(angle)];
  });
const outline = (district, ...polygons) => ({ district, shape: { type: "MultiPolygon", coordinates: polygons } });

test("an outline keeps its shape to about 10 m, its holes and its islands, with far fewer points", () => {
  const circle = (radius, longitude = -3.7) => ring(5000, () => radius, longitude);
  const [{ rings }] = districtsOf([outline("Centro", [circle(0.02), circle(0.01)], [circle(0.005, -3.6)])]).outlines;
  expect(rings).toHaveLength(3);
  expect(rings.flat().length).toBeLessThan(150);
  for (const [at, [latitude, longitude]] of rings[0].entries()) {
    const [north, east] = rings[0].at(at - 1);
    const halfway = Math.hypot((latitude + north) / 2 - 40.4, (longitude + east) / 2 + 3.7);
    expect(Math.abs(halfway - 0.02)).toBeLessThan(0.0003);
  }
});

test("very detailed outlines are made small enough, and stations are still placed by the full ones", () => {
  const jagged = (index) => ring(400, (at) => (at % 2 === 0 ? 0.02 : 0.019), -3.7 + index / 20);
  const districts = districtsOf(Array.from({ length: 30 }, (_, index) => outline(`Ward ${index}`, [jagged(index)])));
  expect(districts.outlines).toHaveLength(30);
  expect(districts.outlines.flatMap(({ rings }) => rings.flat()).length).toBeLessThanOrEqual(MOST_DRAWN_POINTS);
  const between = (2 * Math.PI) / 400;
  const at = (angle) => ({ latitude: 40.4 + 0.0196 * Math.sin(angle), longitude: -3.7 + 0.0196 * Math.cos(angle) });
  expect([at(2 * between), at(3 * between)].map(districts.at)).toEqual(["Ward 0", null]);
});
