import express, { type Response, Router } from "express";
import { assetPath } from "../common/assets.ts";
import { usage } from "../domain/errors.ts";
import { asLanguage, DEFAULT_LANGUAGE, LANGUAGES, type Language } from "../domain/language.ts";
import { dashboardMessages } from "../messages/index.ts";
import type { Totals } from "../state/totals.ts";
import type { FleetView } from "../vans/live/protocol.ts";
import { apiRoutes } from "./http/api-routes.ts";
import { type ListenOptions, listen, type Server } from "./http/listen.ts";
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
      apiRoutes(presenter, options.steering, options.token ?? null),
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

/** Chooses each request's language: first `?lang=` in its address, then `--lang`, then the browser's language. */
const chooseLanguage = (given: Language | undefined): Router =>
  Router().use((request, response, next) => {
    response.locals.language = asLanguage(request.query.lang) ?? given ?? request.acceptsLanguages(...LANGUAGES);
    next();
  });

/** Returns the chosen language, and tells caches that the response depends on the browser's language. */
export function languageOf(response: Response): Language {
  response.vary("Accept-Language");
  return asLanguage(response.locals.language) ?? DEFAULT_LANGUAGE;
}

/** A page whose bundle is in this folder. Its addresses are relative, so that a proxy can serve it under any path. */
export const pageOf = (folder: string, language: Language, withoutScripts: string): string => `<!doctype html>
<html lang="${language}">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="color-scheme" content="light dark">
<title>bicistream</title>
<link rel="icon" href="data:image/svg+xml,${encodeURIComponent(
  `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 32 32" fill="none" stroke-width="4"><circle cx="8" cy="16" r="6" stroke="#d95f0e"/><circle cx="24" cy="16" r="6" stroke="#2171b5"/></svg>`,
)}">
<link rel="stylesheet" href="${folder}main.css">
<script type="module" src="${folder}main.js"></script>
<div id="app"></div>
<noscript>${withoutScripts}</noscript>
</html>
`;

const pageIn = (language: Language) =>
  pageOf(
    "",
    language,
    dashboardMessages(language)("needsScripts", { link: '<a href="api/stations">api/stations</a>' }),
  );

const pageRoutes = (): Router =>
  Router()
    .get("/", (_request, response) => void response.type("html").send(pageIn(languageOf(response))))
    .use(express.static(assetPath("dist/dashboard"), { index: false, redirect: false }));

/** The one source that the content security policy must allow for a template like `https://{s}.host/{z}/{x}/{y}.png`. */
function tileSource(template: string): string {
  const [, scheme, subdomains, host] = /^(https?:\/\/)(\{s\}\.)?([\w.-]+(?::\d+)?)\//i.exec(template) ?? [];
  const fields = [...template.matchAll(/\{([^}]*)\}/g)].map(([, field]) => field!);
  if (!host || !fields.includes("z") || !fields.every((field) => /^([sxyzr]|-y)$/.test(field))) {
    throw usage("Give --tiles as a template like https://tiles.example.org/{z}/{x}/{y}.png.");
  }
  return `${scheme}${subdomains ? "*." : ""}${host}`;
}
