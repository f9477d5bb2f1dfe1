import express, { type Request, type RequestHandler, Router } from "express";
import { z } from "zod";
import { assetPath } from "../../common/assets.ts";
import type { Language } from "../../domain/language.ts";
import { vanMessages } from "../../messages/index.ts";
import type { Dispatcher } from "../../vans/live/dispatcher.ts";
import { bikesRange } from "../../vans/live/protocol.ts";
import { languageOf, pageOf } from "../dashboard.ts";
import { checkToken, Refusal, read } from "./guards.ts";

const pageIn = (language: Language) => pageOf("driver-files/", language, vanMessages(language)("needsScripts"));

const skipped = z.strictObject({ stop: z.string() });
const done = skipped.extend({ bikes: z.int().optional() });

export function vanRoutes(dispatcher: Dispatcher, token: string | null): Router {
  const { vans, capacity } = dispatcher.options;

  /** Each change is on disk when `act` returns. The response is the new state of the fleet. */
  const report = (act: (number: number, body: unknown) => void): RequestHandler[] => [
    checkToken(token),
    express.json({ limit: "1kb" }),
    (request, response) => {
      act(numberIn(request), request.body);
      response.json(dispatcher.view);
    },
  ];

  function numberIn({ params }: Request): number {
    const number = /^[1-9]\d*$/.test(String(params.van)) ? Number(params.van) : Infinity;
    if (number > vans) throw new Refusal(404, `There is no such van. They have the numbers 1 to ${vans}.`);
    return number;
  }

  /** Returns null for a repeated report. Our first response may have been lost, so it succeeds and changes nothing. */
  function stopNamed(number: number, id: string) {
    const { heading, settled } = dispatcher.crew.van(number);
    if (id === settled) return null;
    if (id !== heading?.id) throw new Refusal(409, "That is no longer this van's stop, so nothing was changed.");
    return heading;
  }

  function finish(number: number, body: unknown): void {
    const given = read(done, body, 'Send JSON like {"stop": "ID", "bikes": -5}. Bikes are positive when loaded.');
    const stop = stopNamed(number, given.stop);
    if (!stop) return;
    const { crew, nowMs } = dispatcher;
    const [least, most] = bikesRange(crew.van(number).load, capacity);
    const { bikes = stop.bikes } = given;
    if (bikes < least || bikes > most) {
      throw new Refusal(400, `This van can leave up to ${0 - least} and load up to ${most}. Correct its load first.`);
    }
    crew.finish(number, stop, { timeMs: nowMs, bikes, before: dispatcher.bikesAt(stop.station) });
  }

  function skip(number: number, body: unknown): void {
    const stop = stopNamed(number, read(skipped, body, 'Send JSON like {"stop": "ID"}.').stop);
    if (stop) dispatcher.crew.skip(number, stop, dispatcher.nowMs);
  }

  function setLoad(number: number, body: unknown): void {
    if (!dispatcher.hasSystem) throw new Refusal(409, "The stream has not begun. Try again in a moment.");
    const counted = z.strictObject({ load: z.int().min(0).max(capacity) });
    dispatcher.crew.setLoad(number, read(counted, body, `Send JSON like {"load": 0}, up to ${capacity}.`).load);
  }

  // The page's addresses are relative and would not work from `/driver/`, so that path redirects.
  return Router({ strict: true })
    .get("/driver", (_request, response) => void response.type("html").send(pageIn(languageOf(response))))
    .get("/driver/", (_request, response) => response.redirect("../driver"))
    .use("/driver-files", express.static(assetPath("dist/driver"), { index: false, redirect: false }))
    .get("/api/vans", (_request, response) => void response.json(dispatcher.view))
    .post("/api/vans/:van/next", ...report((number) => dispatcher.giveNext(number)))
    .post("/api/vans/:van/done", ...report(finish))
    .post("/api/vans/:van/skip", ...report(skip))
    .post("/api/vans/:van/load", ...report(setLoad));
}
