import type { PlannedMove } from "../../../domain/results.ts";
import type { TripFlow } from "../../../domain/station.ts";
import { largest } from "../../../sinks/report/rows.ts";
import { format as formats, say } from "../../language.ts";
import { Legend } from "../../shared/legend.tsx";
import { type Arrow, type Dot, NAMES_LEVEL } from "../../shared/map/drawing.ts";
import { cityOf } from "../../shared/map/geography.ts";
import { StationMap } from "../../shared/map/station-map.tsx";
import { placeOn, type Scale } from "../../shared/scale.ts";
import type { Results } from "../results.ts";

interface FigureMapProps {
  readonly results: Results;
  /** The description for screen readers. */
  readonly label: string;
  /** The figure's name, and its name for districts if that differs. */
  readonly name: string;
  readonly districtName?: string;
  /** The figure, by station id and by district. */
  readonly stations: ReadonlyMap<string, number>;
  readonly districts: ReadonlyMap<string, number>;
  /** Whether a large figure means a lack of bikes or of docks. With `both` it is a deficit, and may be negative. */
  readonly tone: "short" | "over" | "both";
  readonly format: (value: number) => string;
  readonly flows?: readonly TripFlow[];
  readonly moves?: readonly PlannedMove[];
}

export const hasMap = (results: Results, ids: Iterable<string>): boolean => [...ids].some(results.placeOf);

/**
 * Shows one figure as the size of each station's dot and the shade of each district. It renders nothing if no station
 * has coordinates.
 */
export function FigureMap(props: FigureMapProps) {
  const { results, label, name, stations, districts, tone, format, flows = [], moves = [] } = props;
  const dots = dotsOf(props);
  if (dots.length === 0) return null;
  const arrows = arrowsOf(moves, results);
  const keys = [
    ...(tone === "both"
      ? [
          { name: say("report.loses"), colour: "var(--short-2)" },
          { name: say("report.gains"), colour: "var(--over-2)" },
        ]
      : [{ name: say("report.dots", { name }), colour: `var(--${tone}-2)` }]),
    ...(arrows.length > 0 ? [{ name: say("report.move"), colour: "var(--accent)" }] : []),
  ];
  const shadingName = props.districtName ?? say("report.district", { name });
  return (
    <figure>
      <Legend keys={keys} />
      <StationMap
        inDocument
        label={label}
        flows={flows}
        flowsName={say("report.flows")}
        nameOf={results.nameOf}
        drawing={{
          dots,
          arrows,
          framed: dots.map(({ place }) => place),
          outlines: results.outlines,
          shading: { name: shadingName, values: districts, scale: scaleOf(districts, tone), format },
          describe: (id) => [results.fullNameOf(id), say("figure", { name, value: format(stations.get(id) ?? 0) })],
        }}
      />
      {dots.length < stations.size && (
        <p class="note">{say("report.unplaced", { stations: stations.size - dots.length })}</p>
      )}
    </figure>
  );
}

function scaleOf(figures: ReadonlyMap<string, number>, tone: FigureMapProps["tone"]): Scale {
  const most = Math.max(0, largest([...figures.values()], Math.abs));
  return tone === "both" ? { even: 0, short: most, over: -most } : { even: 0, [tone]: most };
}

/** Coordinates far from the rest are a mistake, such as 0°, 0°, so that station is left off the map. */
function dotsOf({ results, stations, tone }: FigureMapProps): Dot[] {
  const inCity = new Set(cityOf([...stations.keys()].flatMap((id) => results.placeOf(id) ?? [])));
  const scale = scaleOf(stations, tone);
  return [...stations].flatMap(([id, value]) => {
    const place = results.placeOf(id);
    if (!place || !inCity.has(place)) return [];
    const { side, share } = placeOn(scale, value);
    const look = side === "even" ? side : `${side}-${share > 0.5 ? 3 : 2}`;
    // Small dots lie on top, so that no large one hides them.
    const level = Math.round((NAMES_LEVEL - 1) * (1 - share));
    return [{ id, place, district: results.districtOf(id), look, level, size: 0.4 + 1.6 * Math.sqrt(share) }];
  });
}

/** With an area, one end of a move may have no dot. */
function arrowsOf(moves: readonly PlannedMove[], { nameOf, placeOf }: Results): Arrow[] {
  const mostBikes = largest(moves, (move) => move.bikes);
  return moves.flatMap(({ origin, destination, bikes, km }) => {
    const [from, to] = [placeOf(origin), placeOf(destination)];
    const load = say("report.moveLoad", { bikes, km: formats.decimal(km, 2) });
    const tooltip = [`${nameOf(origin)} → ${nameOf(destination)}`, load];
    return from && to ? [{ kind: "move", from, to, weight: bikes / mostBikes, tooltip }] : [];
  });
}
