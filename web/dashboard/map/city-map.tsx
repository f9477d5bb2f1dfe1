import { useLayoutEffect, useRef } from "preact/hooks";
import type { Layer } from "../looks.ts";
import { useScene } from "../state/scene.ts";
import { StationMap } from "./station-map.ts";

export function CityMap({ layer }: { layer: Layer }) {
  const scene = useScene();
  const element = useRef<HTMLDivElement>(null);
  const map = useRef<StationMap>(null);

  useLayoutEffect(() => {
    const made = new StationMap(element.current!, scene.setup.tiles);
    map.current = made;
    return () => made.remove();
  }, [scene.setup.tiles]);
  useLayoutEffect(() => map.current?.show(scene, layer));

  return (
    <div class="map-frame">
      <div ref={element} class="map" role="application" aria-label="Map of stations. Arrow keys pan it." />
      <svg class="definitions" aria-hidden="true">
        <marker id="arrowhead" viewBox="0 0 10 10" refX="19" refY="5" markerWidth="5" markerHeight="5" orient="auto">
          <path d="M0 0l10 5-10 5z" />
        </marker>
      </svg>
    </div>
  );
}
