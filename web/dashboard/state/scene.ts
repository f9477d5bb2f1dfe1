import { createContext } from "preact";
import { useContext, useEffect, useState } from "preact/hooks";
import { EARLIEST_MS, LATEST_MS } from "../../../domain/calendar.ts";
import type { Stations } from "../../../domain/station.ts";
import type { Times } from "../../../messages/formats.ts";
import type { Clock, Events, Setup, StationStatus, View, WindowView } from "../../../monitor/protocol.ts";
import type { FleetView } from "../../../vans/live/protocol.ts";
import type { Theme } from "./use-theme.ts";

/** What the operator has chosen, as in `#station=43&at=2019-06-01T16:00Z&window=15m`. */
export interface PageAddress {
  readonly station: string | null;
  /** Null means that the page follows the stream's time. */
  readonly atMs: number | null;
  /** A window's name. If the pipeline has none by this name, its first is shown. */
  readonly window: string | null;
}

/** Browsers refuse more than a few dozen rewrites of the address a second, and a dragged slider makes more. */
const SETTLE_MS = 150;

function parse(hash: string): PageAddress {
  const fields = new URLSearchParams(hash.slice(1));
  const atMs = Date.parse(fields.get("at") ?? "");
  return {
    station: fields.get("station") || null,
    atMs: atMs >= EARLIEST_MS && atMs <= LATEST_MS ? atMs : null,
    window: fields.get("window") || null,
  };
}

/** Empty when nothing is chosen. */
export function hashOf({ station, atMs, window }: PageAddress): string {
  const fields = [
    ...(station === null ? [] : [`station=${encodeURIComponent(station)}`]),
    ...(atMs === null ? [] : [`at=${new Date(atMs).toISOString().slice(0, 16)}Z`]),
    ...(window === null ? [] : [`window=${encodeURIComponent(window)}`]),
  ];
  return fields.length > 0 ? `#${fields.join("&")}` : "";
}

const hrefOf = (address: PageAddress) => hashOf(address) || location.pathname + location.search;

export function useAddress(): [PageAddress, (change: Partial<PageAddress>) => void] {
  const [address, setAddress] = useState(() => parse(location.hash));

  useEffect(() => {
    const follow = () => setAddress(parse(location.hash));
    addEventListener("popstate", follow);
    return () => removeEventListener("popstate", follow);
  }, []);

  useEffect(() => {
    const timer = setTimeout(() => history.replaceState(null, "", hrefOf(address)), SETTLE_MS);
    return () => clearTimeout(timer);
  }, [address]);

  const go = (change: Partial<PageAddress>) => {
    const next = { ...address, ...change };
    // The browser's Back button undoes the choice of a station, but not each step of the slider.
    if (next.station !== address.station) history.pushState(null, "", hrefOf(next));
    setAddress(next);
  };
  return [address, go];
}

/** Everything that the page shows at this moment. */
export interface Scene {
  readonly setup: Setup;
  readonly clock: Clock;
  readonly view: View;
  /** The one of `view.windows` that is shown. Undefined if the pipeline has none. */
  readonly window: WindowView | undefined;
  /** Null without `--vans`, and while the page shows a past time, because past plans are not kept. */
  readonly fleet: FleetView | null;
  readonly outlines: Events["outlines"];
  /** Undefined while the page shows a past time, because the flows are counted over all time. */
  readonly flows: Events["flows"];
  /** The time that `view` shows. */
  readonly atMs: number;
  readonly stations: Stations;
  /** The statuses of the stations that are not retired. Retired ones stay in `stations`, to name their past alerts. */
  readonly present: readonly StationStatus[];
  readonly statuses: ReadonlyMap<string, StationStatus>;
  /** Whether stations are judged by their stock, rather than by their trips. */
  readonly byStock: boolean;
  /** Whether the server is out of reach, so that all of this may be old. */
  readonly lost: boolean;
  readonly times: Times;
  readonly theme: Theme;
  readonly address: PageAddress;
  go(change: Partial<PageAddress>): void;
}

export const SceneContext = createContext<Scene | null>(null);
export const useScene = (): Scene => useContext(SceneContext)!;
