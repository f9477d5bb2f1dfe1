import { useId, useLayoutEffect, useRef, useState } from "preact/hooks";
import type { Place, TripFlow } from "../../../domain/station.ts";
import { say } from "../../language.ts";
import { Ramp } from "../legend.tsx";
import { SHADE_OPACITY } from "./district-layer.ts";
import type { Arrow, Drawing } from "./drawing.ts";
import { MapView, type ViewOptions } from "./map-view.ts";

interface StationMapProps extends ViewOptions {
  /** The description for screen readers. */
  readonly label: string;
  readonly drawing: Drawing;
  /** Sorted with the strongest first. The reader can switch them on and off, with a checkbox labelled `flowsName`. */
  readonly flows: readonly TripFlow[];
  readonly flowsName: string;
  nameOf(id: string): string;
}

/** The map of both pages. It needs no network, unless it is given tiles. */
export function StationMap({
  label,
  drawing,
  flows,
  flowsName,
  nameOf,
  tiles = null,
  inDocument = false,
}: StationMapProps) {
  const element = useRef<HTMLDivElement>(null);
  const view = useRef<MapView>(null);
  const headsId = useId();
  // Flows start hidden if there are van moves, because they would distract from them.
  const [showsFlows, showFlows] = useState(drawing.arrows.length === 0);
  const flowArrows = arrowsOf(flows, new Map(drawing.dots.map(({ id, place }) => [id, place])), nameOf);
  const { outlines, shading } = drawing;
  const isShaded = outlines.length > 0;

  useLayoutEffect(() => {
    view.current = element.current && new MapView(element.current, headsId, { tiles, inDocument });
    return () => view.current?.remove();
  }, [tiles, inDocument]);
  useLayoutEffect(() =>
    view.current?.show({ ...drawing, arrows: [...(showsFlows ? flowArrows : []), ...drawing.arrows] }),
  );

  return (
    <div class="map-frame">
      <div ref={element} class="map" role="application" aria-label={label} />
      {(isShaded || flowArrows.length > 0) && (
        <ul class="legend map-legend">
          {isShaded && (
            <li>
              {shading.name}
              <Ramp scale={shading.scale} mostOpacity={SHADE_OPACITY} format={shading.format} />
            </li>
          )}
          {flowArrows.length > 0 && (
            <li>
              <label>
                <input type="checkbox" checked={showsFlows} onChange={() => showFlows(!showsFlows)} />
                <i class="arrow flow-key" />
                {flowsName}
              </label>
            </li>
          )}
        </ul>
      )}
      <svg class="arrowheads" aria-hidden="true">
        {["flow", "move"].map((kind) => (
          <marker
            key={kind}
            id={`${headsId}-${kind}`}
            viewBox="0 0 10 10"
            refX="5"
            refY="5"
            markerWidth="4.5"
            markerHeight="4.5"
            orient="auto"
          >
            <path class={`${kind}-head`} d="M0 0l10 5-10 5 2-5z" />
          </marker>
        ))}
      </svg>
    </div>
  );
}

function arrowsOf(
  flows: readonly TripFlow[],
  places: ReadonlyMap<string, Place>,
  nameOf: StationMapProps["nameOf"],
): Arrow[] {
  const most = flows[0]?.trips ?? 1;
  return flows.toReversed().flatMap(({ origin, destination, trips }) => {
    const [from, to] = [places.get(origin), places.get(destination)];
    const tooltip = [`${nameOf(origin)} → ${nameOf(destination)}`, say("flowTrips", { trips })];
    return from && to ? [{ kind: "flow", from, to, weight: trips / most, tooltip }] : [];
  });
}
