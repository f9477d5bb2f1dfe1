import { apiRoutes } from "./http/api-routes.ts";
import { listen, type Server, type ServerOptions } from "./http/listen.ts";
import { pageRoutes, tileSource } from "./http/page-routes.ts";
import { Presenter, type PresenterOptions } from "./presenter.ts";

export type DashboardOptions = ServerOptions & PresenterOptions;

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
