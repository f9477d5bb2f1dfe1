import express, { type Request, Router } from "express";
import { z } from "zod";
import { EARLIEST_MS, LATEST_MS } from "../../domain/calendar.ts";
import { BicistreamError } from "../../domain/errors.ts";
import type { Steering } from "../../domain/event.ts";
import { windowResult } from "../../schemas/outputs.ts";
import type { Presenter } from "../presenter.ts";
import { EMPTY_VIEW } from "../protocol.ts";
import type { Board } from "../view/board.ts";
import { afterAllMs } from "../view/timeline.ts";
import { latestWindow } from "../view/windows.ts";
import { checkToken, Refusal, read } from "./guards.ts";

const MOST_CLIENTS = 1000;
const RETRY_MS = 1000;
const NO_STATION = "No station has this id.";

const unixMs = z
  .string()
  .regex(/^-?\d+$/)
  .transform(Number);
// An unescaped + in a query arrives as a space.
const isoTime = z
  .string()
  .regex(/^\d{4}-\d\d-\d\dT\d\d:\d\d(:\d\d(\.\d+)?)?(Z|[-+ ]\d\d:\d\d)$/)
  .transform((text) => Date.parse(text.replace(" ", "+")));
const time = z.union([unixMs, isoTime]).pipe(z.number().min(EARLIEST_MS).max(LATEST_MS)).optional();
const limit = unixMs.pipe(z.number().min(0).max(100_000)).default(1000);
const paceChange = z.strictObject({
  paused: z.boolean().optional(),
  speed: z.union([z.number().positive(), z.literal("max")]).optional(),
});

const askedMs = ({ query }: Request) =>
  read(time, query.at, "Give `at` as Unix milliseconds, or like 2019-06-01T18:00+02:00.");

export function apiRoutes(presenter: Presenter, steeringNow: () => Steering | null, token: string | null): Router {
  /** Null until the stream has begun. */
  const subject = (request: Request) => {
    const { board } = presenter;
    const atMs = askedMs(request) ?? board?.nowMs ?? null;
    return board && atMs !== null ? { board, atMs } : null;
  };

  return Router()
    .use("/api", (_request, response, next) => {
      response.set("cache-control", "no-store");
      next();
    })
    .get("/api/view", (request, response) => {
      const now = subject(request);
      response.json(now?.board.viewAt(now.atMs) ?? EMPTY_VIEW);
    })
    .get("/api/stations", (request, response) => {
      const now = subject(request);
      response.json(now?.board.stationsAt(now.atMs) ?? []);
    })
    .get("/api/stations/:id", (request, response) => {
      const now = subject(request);
      const detail = now?.board.detailAt(now.atMs, request.params.id);
      if (!detail) throw new Refusal(404, NO_STATION);
      response.json(detail);
    })
    .get("/api/alerts", (request, response) => {
      const most = read(limit, request.query.limit, "Give `limit` as a whole number up to 100000.");
      const now = subject(request);
      // After a replay ends, the page shows an earlier hour. The list of alerts still runs to the end of the data.
      const isWhole = request.query.at === undefined && now?.board.totals.clock.now?.ended;
      response.json(now?.board.alertsAt(isWhole ? afterAllMs(now.board.totals) : now.atMs, most) ?? []);
    })
    .get("/api/windows", (_request, response) => {
      const { clock, windows } = presenter.board?.totals ?? {};
      response.json({
        watermark_ms: clock?.watermarkMs ?? null,
        windows: (windows?.chosen ?? []).map(({ name, sizeMs, stepMs }) => ({
          window: name,
          size_ms: sizeMs,
          step_ms: stepMs,
        })),
      });
    })
    .get("/api/windows/*name", (request, response) => {
      // With the wildcard, someone who asks for `60m/5m` is told the names too.
      const station = read(z.string().optional(), request.query.station, "Give `station` once, as a station's id.");
      const now = subject(request);
      if (!now) throw new Refusal(404, "The stream has not begun, so no window has ended.");
      response.json(windowAnswer(now.board, request.params.name.join("/"), now.atMs, station));
    })
    .get("/api/events", (request, response) => {
      if (presenter.clientCount >= MOST_CLIENTS) throw new Refusal(429, "Too many pages are open.");
      // The second header keeps nginx from holding events back.
      response.set({ "content-type": "text/event-stream", "x-accel-buffering": "no" });
      if (request.method === "HEAD") return void response.end();
      response.write(`retry: ${RETRY_MS}\n\n`);
      presenter.welcome(response);
    })
    .post("/api/pace", checkToken(token), express.json({ limit: "1kb" }), async (request, response) => {
      const steering = steeringNow();
      if (!presenter.clock.steerable || !steering?.pace)
        throw new Refusal(409, "Only a running replay can be steered.");
      const advice = 'Send JSON like {"paused": true} or {"speed": 3600}. A speed is above 0, or "max".';
      const { paused = steering.pace.paused, speed = steering.pace.speed } = read(paceChange, request.body, advice);
      await steering.steer({ paused, speed: speed === "max" ? Infinity : speed }).catch((error: unknown) => {
        throw error instanceof BicistreamError ? new Refusal(409, error.message) : error;
      });
      presenter.refresh();
      response.json(presenter.clock);
    });
}

function windowAnswer({ totals, stations }: Board, name: string, atMs: number, station: string | undefined) {
  const { windows, calendar, clock, stationKeys } = totals;
  const window = windows.chosen.find((chosen) => chosen.name === name);
  if (!window) {
    const names = windows.chosen.map((chosen) => chosen.name).join(", ");
    throw new Refusal(404, `No window has this name. The pipeline has ${names || "none, because it has no --window"}.`);
  }
  if (station !== undefined && !stations.some(({ id }) => id === station)) throw new Refusal(404, NO_STATION);
  const { startMs, endMs, rows } = latestWindow(totals, window, atMs);
  if (!rows) {
    const [asked, next] = [atMs, endMs].map((timeMs) => calendar.minuteText(timeMs));
    throw new Refusal(404, `There is no whole window of ${name} to give at ${asked}. The next one ends at ${next}.`);
  }
  const period = { window: name, start: calendar.minuteText(startMs), start_ms: startMs, end_ms: endMs };
  const all = rows.map((row) => windowResult(String(stationKeys.idOf(row.station)), period, row));
  return {
    ...period,
    watermark_ms: clock.watermarkMs,
    rows: all.filter((row) => row.station === (station ?? row.station)),
  };
}
