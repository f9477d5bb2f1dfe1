import type { Router } from "express";
import type { Language } from "../domain/language.ts";
import type { Totals } from "../state/totals.ts";
import type { FleetView } from "../vans/live/protocol.ts";
import { apiRoutes } from "./http/api-routes.ts";
import { type ListenOptions, listen, type Server } from "./http/listen.ts";
import { chooseLanguage, pageRoutes, tileSource } from "./http/page-routes.ts";
import { Presenter, type PresenterOptions } from "./presenter.ts";

/** What `--vans` adds. The caller passes it in, so that a dashboard without vans never loads their code. */
export interface Vans {
  readonly routes: Router;
  follow(totals: Totals): void;
  view(): FleetView;
}

export type ServeOptions = ListenOptions &
  PresenterOptions & {
    /** If this is set, a request needs it to steer the replay. */
    readonly token?: string | null;
    readonly vans?: Vans | undefined;
    /** If this is not set, each reader gets the language of their browser. */
    readonly language?: Language | undefined;
  };

export async function serveDashboard(options: ServeOptions): Promise<Server> {
  const imageSources = options.tiles === null ? [] : [tileSource(options.tiles)];
  const presenter = new Presenter(options);
  try {
    const routes = [
      chooseLanguage(options.language),
      apiRoutes(presenter, options.pace, options.token ?? null),
      options.vans?.routes ?? [],
      pageRoutes(),
    ].flat();
    const server = await listen(options, { routes, imageSources });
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
