/** What a page tells the map to draw. Text is never interpreted as HTML. */
import type { DistrictOutline, Place } from "../../../domain/station.ts";
import type { Scale } from "../scale.ts";

export interface Drawing {
  readonly dots: readonly Dot[];
  /** The places that must be in view, until the reader moves the map. */
  readonly framed: readonly Place[];
  readonly outlines: readonly DistrictOutline[];
  readonly shading: Shading;
  readonly arrows: readonly Arrow[];
  readonly badges?: readonly Badge[];
  /** The map moves to this station if it is out of view. */
  readonly selected?: string | null;
  /** The lines of a station's tooltip. */
  describe(id: string): string[];
  select?(id: string): void;
}

/** A station. */
export interface Dot {
  readonly id: string;
  readonly place: Place;
  readonly district: string | null;
  /** Classes of `.dot`. */
  readonly look: string;
  /** Where dots overlap, the higher lies on top. District names lie at `NAMES_LEVEL`. */
  readonly level: number;
  readonly text?: string;
  /** The dot's width, as a multiple of the usual width. */
  readonly size?: number;
}

export const NAMES_LEVEL = 100;

export interface Shading {
  readonly name: string;
  /** By district. A district with no value stays blank. */
  readonly values: ReadonlyMap<string, number>;
  readonly scale: Scale;
  readonly format: (value: number) => string;
}

export interface Arrow {
  /** A flow shows riders' trips, and a move a van's drive. A move is `planned` until it is given to the driver. */
  readonly kind: "flow" | "move" | "move planned";
  readonly from: Place;
  readonly to: Place;
  /** From 0 to 1. */
  readonly weight: number;
  readonly tooltip?: readonly string[];
}

export interface Badge {
  readonly place: Place;
  readonly text: string;
  readonly look: string;
}

/** The lines that an element shows under the pointer. */
export type Tooltips = WeakMap<EventTarget, () => readonly string[]>;
