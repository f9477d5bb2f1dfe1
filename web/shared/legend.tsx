import { colourOn, type Scale } from "./scale.ts";

export interface LegendKey {
  readonly name: string;
  readonly colour: string;
}

export const Legend = ({ keys }: { keys: readonly LegendKey[] }) => (
  <ul class="legend">
    {keys.map(({ name, colour }) => (
      <li key={name}>
        <i class="dot" style={{ "--fill": colour }} />
        {name}
      </li>
    ))}
  </ul>
);

interface RampProps {
  readonly scale: Scale;
  readonly mostOpacity: number;
  readonly format: (value: number) => string;
}

/** The colours of a scale, between its least and its greatest figure. */
export function Ramp({ scale, mostOpacity, format }: RampProps) {
  const stops = [scale.even, scale.short ?? [], scale.over ?? []].flat().sort((a, b) => a - b);
  const colours = stops.map((stop) => colourOn(scale, stop, mostOpacity));
  return (
    <span class="ramp">
      {format(Math.min(...stops))}
      <i style={{ background: `linear-gradient(to right, ${colours.join()})` }} />
      {format(Math.max(...stops))}
    </span>
  );
}
