/** The values that get no colour (`even`), full orange (`short`) and full blue (`over`). One colour may be absent. */
export interface Scale {
  readonly even: number;
  readonly short?: number;
  readonly over?: number;
}

/** The side of the scale that a figure is on, and how far towards its end, from 0 to 1. */
export function placeOn(scale: Scale, value: number): { side: "short" | "over" | "even"; share: number } {
  for (const side of ["short", "over"] as const) {
    const end = scale[side] ?? scale.even;
    const share = end === scale.even ? 0 : (value - scale.even) / (end - scale.even);
    if (share > 0) return { side, share: Math.min(1, share) };
  }
  return { side: "even", share: 0 };
}

/** Transparent where the figure is even, so that balance looks like the page in either theme. */
export function colourOn(scale: Scale, value: number, mostOpacity: number): string {
  const { side, share } = placeOn(scale, value);
  if (side === "even") return "transparent";
  return `color-mix(in srgb, var(--${side}-2) ${Math.round(100 * mostOpacity * (0.08 + 0.92 * share))}%, transparent)`;
}
