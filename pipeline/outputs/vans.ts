/** The vans of a dashboard. This is loaded only with `--vans`. */

import { access } from "node:fs/promises";
import type { Vans } from "../../monitor/dashboard.ts";
import { vanRoutes } from "../../monitor/http/van-routes.ts";
import { failureAt } from "../../producers/input/containers/disk.ts";
import { fleetOf, placed } from "../../vans/files/road-table.ts";
import { Dispatcher } from "../../vans/live/dispatcher.ts";
import { openVanStore, vanFolderOf } from "../../vans/live/folder.ts";
import { DEFAULT_VAN_BIKES } from "../../vans/plan/van.ts";
import type { Context } from "../context.ts";
import { originRefusal } from "../options/counting.ts";
import type { DashboardOptions } from "../options/shared.ts";

/** Starts the dispatcher, which plans the vans' stops until the work ends. */
export async function openVans(
  context: Context,
  options: DashboardOptions,
  vans: number,
  token: string | null,
): Promise<Vans> {
  const { van = DEFAULT_VAN_BIKES, depot, distances } = options;
  // The road table can be read only once the stream has named the stations, but we report a mistyped path now.
  if (distances !== undefined) await access(distances).catch(failureAt(distances));
  const dispatcher = new Dispatcher({
    vans,
    capacity: van,
    makeFleet: (stations) => fleetOf({ vans, van, depot, distances }, placed(stations)),
    store: openVanStore(context, vanFolderOf(options)),
    log: context.log,
  });
  context.defer(() => dispatcher.stop());
  return {
    routes: vanRoutes(dispatcher, token),
    follow(totals) {
      if (totals.settings.filters.origins) throw originRefusal("--vans");
      dispatcher.follow(totals);
    },
    view: () => dispatcher.view,
  };
}
