import { afterEach, describe, expect, it, vi } from "vitest";
import { HOUR_MS, MINUTE_MS } from "../../domain/calendar.ts";
import { at, City } from "./city.ts";

const statusOf = (view, id) => view.stations.find((status) => status.id === id);
const ids = (needs) => needs.map(({ station }) => station);
const kinds = (alerts) => alerts.map(({ station, kind }) => `${station} ${kind}`);

afterEach(() => vi.useRealTimers());

describe("a view of trips", () => {
  it("counts an hour only once it has ended", () => {
    const city = new City().ride("06-03 07:00", 1, 2, 3).ride("06-03 08:00", 1, 2, 30).tick("06-03 08:30");
    expect(statusOf(city.view(), "1").runningDeficit).toBe(3);
    expect(city.view()).toMatchObject({ departures: 3, openAlerts: [] });

    city.tick("06-03 09:00");
    expect(city.view().stations.map(({ runningDeficit }) => runningDeficit)).toEqual([33, -33]);
    expect(kinds(city.view().openAlerts)).toEqual(["1 deficit", "2 surplus"]);
  });

  it("ranks the stations that have lost and gained most, and proposes no van", () => {
    const city = new City().ride("06-03 07:00", 1, 3, 2).ride("06-03 07:00", 2, 4, 5).ride("06-03 07:00", 5, 5);
    const { needBikes, needDocks, moves } = city.tick("06-03 08:00").view();
    expect([ids(needBikes), ids(needDocks), moves]).toEqual([["2", "1"], ["4", "3"], []]);
  });

  it("shows the whole day at midnight, and starts afresh just after", () => {
    const city = new City().ride("06-03 23:00", 1, 2, 25).tick("06-04 00:30");
    expect(statusOf(city.view("06-04 00:00"), "1").runningDeficit).toBe(25);
    expect(city.view("06-04 00:00").openAlerts).toHaveLength(2);
    expect(statusOf(city.view(), "1").runningDeficit).toBe(0);
    expect(city.view()).toMatchObject({ openAlerts: [], recentAlerts: [{ state: "lapsed" }, { state: "lapsed" }] });
  });

  it("tells a station that no trip has named from one that is level", () => {
    const view = new City().name("9", "Not built yet").ride("06-03 07:00", 1, 1).tick("06-03 09:00").view();
    expect(view.stations.map(({ id, runningDeficit }) => [id, runningDeficit])).toEqual([
      ["1", 0],
      ["9", null],
    ]);
  });
});

describe("a view of stock", () => {
  it("takes the fall in bikes since the day's first reading as the running deficit", () => {
    const city = new City().read("06-02 23:30", "1", 20).read("06-03 00:30", "1", 15).read("06-03 01:30", "1", 4);
    const view = city.tick("06-03 02:00").view();
    expect([view.deficitFrom, statusOf(view, "1").runningDeficit]).toEqual(["stock", 11]);
  });

  it("keeps closed and stale stations visible, but off the lists and out of the van's way", () => {
    const city = new City();
    for (const id of "12345") city.name(id, `Place ${id}`);
    city.read("06-03 05:00", "1", 0).read("06-03 08:00", "2", 0, 24, true).read("06-03 08:00", "3", 0);
    city.read("06-03 05:00", "4", 24).read("06-03 08:00", "5", 24);
    const view = city.tick("06-03 08:10").view();

    expect(view.stations.map(({ stock }) => `${stock.state}${stock.stale ? ", stale" : ""}`)).toEqual([
      "empty, stale",
      "closed",
      "empty",
      "full, stale",
      "full",
    ]);
    expect([ids(view.needBikes), ids(view.needDocks)]).toEqual([["3"], ["5"]]);
    expect(view.moves).toMatchObject([{ origin: "5", destination: "3" }]);
    expect(kinds(view.openAlerts)).toContain("1 empty");
  });

  it("puts a station that will stay empty before one that refills by itself", () => {
    const city = new City();
    const nowMs = at("06-28 08:00");
    for (let timeMs = at("06-03 00:00"); timeMs <= nowMs; timeMs += HOUR_MS) {
      city.read(timeMs, "1", city.totals.calendar.at(timeMs).hour <= 8 ? 0 : 18).read(timeMs, "2", 0);
    }
    expect(ids(city.tick(nowMs).view().needBikes)).toEqual(["2", "1"]);
  });

  it("never asks for docks at a station that counts none", () => {
    expect(new City().read("06-03 08:00", "1", 40, null).tick("06-03 08:00").view().needDocks).toEqual([]);
  });

  it("ages a live feed by its readings' times, however recent the last tick", () => {
    vi.useFakeTimers({ now: at("06-03 08:20") });
    const city = new City().read("06-03 08:00", "a", 0).tick(Date.now(), { replay: null });
    expect(city.view().stale).toBe(false);

    vi.advanceTimersByTime(MINUTE_MS);
    city.tick(Date.now(), { replay: null });
    expect(city.view()).toMatchObject({ stale: true, needBikes: [], newestReadingMs: at("06-03 08:00") });
    expect(kinds(city.view().openAlerts)).toEqual(["a empty", "a low"]);
  });

  it("goes back to trips when they outlast the stock", () => {
    const view = new City().read("06-01 08:00", "1", 12).ride("06-03 07:00", 1, 2).tick("06-03 08:00").view();
    expect([view.deficitFrom, ids(view.needBikes)]).toEqual(["trips", ["1"]]);
  });
});

describe("a station's detail", () => {
  it("sets today against the mean of earlier days of its type", () => {
    const city = new City().ride("06-01 08:00", 1, 2, 50).ride("06-03 08:00", 1, 2, 2).ride("06-04 08:00", 1, 2, 5);
    city.ride("06-05 08:00", 1, 2, 7).ride("06-05 08:00", 2, 1).ride("06-06 08:00", 1, 2, 90).tick("06-07 00:00");
    const { hours, usualDays } = city.board.detailAt(at("06-05 09:00"), "1");

    expect(usualDays).toBe(2);
    expect(hours[8]).toMatchObject({ departures: 7, arrivals: 1, runningDeficit: 6, usual: { departures: 3.5 } });
    expect(hours[9]).toMatchObject({ departures: null, runningDeficit: null, usual: { runningDeficit: 3.5 } });
  });

  it("does not take the hours that a file runs into the next month for a usual day", () => {
    const city = new City().ride("06-28 08:00", 1, 2, 6).ride("07-01 01:00", 1, 2).ride("07-02 08:00", 1, 2);
    const { hours, usualDays } = city.tick("07-03 00:00").board.detailAt(at("07-02 09:00"), "1");
    expect([usualDays, hours[8].usual.departures]).toEqual([1, 6]);
  });

  it("lines up the 25-hour day with the others by the wall clock", () => {
    const city = new City().ride("10-26 09:00", 1, 2, 4).ride("10-27 09:00", 1, 2).tick("10-28 00:00");
    const { hours } = city.board.detailAt(at("10-28 00:00"), "1");
    expect(hours).toHaveLength(25);
    expect(hours[10]).toMatchObject({ departures: 1, usual: { departures: 4 } });
  });

  it("has gaps where the station was silent or closed", () => {
    const city = new City()
      .read("06-03 00:10", "1", 9)
      .read("06-03 00:50", "1", 7)
      .read("06-03 02:10", "1", 0, 0, true);
    const { hours } = city.read("06-03 03:10", "1", 4).tick("06-03 04:00").board.detailAt(at("06-03 04:00"), "1");
    expect(hours.slice(0, 4).map(({ bikes }) => bikes)).toEqual([7, null, null, 4]);
    expect(hours.slice(0, 4).map(({ runningDeficit }) => runningDeficit)).toEqual([2, null, null, 5]);
  });
});
