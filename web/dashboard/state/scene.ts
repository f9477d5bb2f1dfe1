import { createContext } from "preact";
import { useContext } from "preact/hooks";
import type { Stations } from "../../../domain/station.ts";
import type { Times } from "../../../messages/times.ts";
import type { Clock, Events, Setup, StationStatus, View } from "../../../monitor/protocol.ts";
import type { FleetView } from "../../../vans/live/protocol.ts";
import type { PageAddress } from "./use-address.ts";
import type { Theme } from "./use-theme.ts";

/** Everything that the page shows at this moment. */
export interface Scene {
  readonly setup: Setup;
  readonly clock: Clock;
  readonly view: View;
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
