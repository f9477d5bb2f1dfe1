import type { Observable } from "rxjs";
import type { Pace } from "../domain/pace.ts";
import type { Totals } from "../state/totals.ts";
import { apiRoutes } from "./http/api-routes.ts";
import { listen } from "./http/listen.ts";
import { pageRoutes, tileSource } from "./http/page-routes.ts";
import { Presenter } from "./presenter.ts";
import type { Server, ServerOptions } from "./server.ts";

export interface DashboardOptions extends ServerOptions {
  /** Emits the same totals after every change, and nothing until the pipeline has begun. */
  readonly totals: Observable<Totals>;
  /** Null through Kafka and for a live feed. */
  readonly pace: Pace | null;
  /** A URL template for the street background. */
  readonly tiles: string | null;
}

export async function serveDashboard(options: DashboardOptions): Promise<Server> {
  const imageSources = options.tiles === null ? [] : [tileSource(options.tiles)];
  const presenter = new Presenter(options);
  try {
    const server = await listen(options, { routes: [apiRoutes(presenter, options.pace), pageRoutes()], imageSources });
    return {
      url: server.url,
      close() {
        presenter.stop();
        return server.close();
      },
    };
  } catch (error) {
    presenter.stop();
    throw error;
  }
}
