import { describe, expect, it, vi } from "vitest";
import { Board } from "../../monitor/view/board.ts";
import { at, City } from "./city.ts";

const get = async (server, path) => (await fetch(server.url + path)).json();
const morning = () => new City().name("1", "Sol").ride("06-03 08:00", 1, 2, 25).ride("06-03 10:00", 2, 1, 20);

async function* eventsOf(server) {
  let text = "";
  for await (const chunk of (await fetch(`${server.url}/api/events`)).body.pipeThrough(new TextDecoderStream())) {
    const blocks = (text + chunk).split("\n\n");
    text = blocks.pop();
    for (const block of blocks) {
      const [, name, data] = /^event: (\w+)\ndata: (.*)$/s.exec(block) ?? [];
      if (name && name !== "ping") yield [name, JSON.parse(data)];
    }
  }
}

async function untilClock(events) {
  const seen = {};
  while (!seen.clock) Object.assign(seen, Object.fromEntries([(await events.next()).value]));
  return seen;
}

describe("the API", () => {
  it("answers before the pipeline has begun", async () => {
    const server = await new City().serve();
    expect([await get(server, "/api/stations"), await get(server, "/api/alerts")]).toEqual([[], []]);
    expect((await untilClock(eventsOf(server))).clock).toMatchObject({ phase: "waiting", nowMs: null });
  });

  it("lists stations now, or at a time written either way", async () => {
    const server = await morning().tick("06-03 12:00").serve();
    expect(await get(server, "/api/stations")).toMatchObject([
      { id: "1", name: "Sol", runningDeficit: 5 },
      { id: "2", name: null, runningDeficit: -5 },
    ]);
    for (const time of [at("06-03 09:00"), "2019-06-03T09:00+02:00", "2019-06-03T07:00:00Z"]) {
      expect((await get(server, `/api/stations/1?at=${time}`)).runningDeficit).toBe(25);
    }
  });

  it("finds a feed's station whatever its id", async () => {
    const id = "a/b?c#d%é";
    const server = await new City().read("06-03 08:00", id, 3).tick("06-03 08:00").serve();
    expect(await get(server, `/api/stations/${encodeURIComponent(id)}`)).toMatchObject({ id, stock: { bikes: 3 } });
  });

  it("gives an ended replay's alerts to its very end, and as many as asked", async () => {
    const server = await morning().ride("06-20 23:00", 3, 4, 20).tick("06-20 23:10", { ended: true }).serve();
    const states = async (query) => (await get(server, `/api/alerts${query}`)).map(({ state }) => state);
    expect(await states("")).toEqual(["lapsed", "lapsed", "cleared", "cleared"]);
    expect(await states("?limit=1")).toEqual(["lapsed"]);
    expect(await states(`?limit=0&at=${at("06-03 09:00")}`)).toEqual(["open", "open"]);
  });

  it.each([
    ["/api/stations/99", 404],
    ["/api/stations/__proto__", 404],
    ["/api/stations/%E0%A4", 400],
    ["/api/view?at=yesterday", 400],
    ["/api/view?at=2019-13-01T00:00Z", 400],
    ["/api/view?at=99999999999999999", 400],
    ["/api/view?at=1&at=2", 400],
    ["/api/alerts?limit=-1", 400],
    ["/package.json", 404],
  ])("answers %s with %i and a reason", async (path, status) => {
    const response = await fetch((await morning().tick("06-03 12:00").serve()).url + path);
    expect([response.status, await response.json()]).toEqual([status, { error: expect.any(String) }]);
  });
});

describe("the event stream", () => {
  it("starts with everything, and then tells only what has changed", async () => {
    const city = morning().tick("06-03 08:10");
    const events = eventsOf(await city.serve());
    expect(Object.keys(await untilClock(events))).toEqual(["setup", "stations", "flows", "view", "clock"]);

    city.tick("06-03 08:20");
    expect(Object.keys(await untilClock(events))).toEqual(["clock"]);
    city.tick("06-03 09:00");
    expect((await untilClock(events)).view.openAlerts).toHaveLength(2);
  });

  it("tells of trouble while the totals are silent", async () => {
    const city = morning().tick("06-03 08:10");
    const events = eventsOf(await city.serve());
    await untilClock(events);
    city.vitals.findTrouble = () => ({ kind: "kafka", text: "The broker does not answer." });
    expect((await untilClock(events)).clock.trouble).toBe("The broker does not answer.");
  });

  it("works out no view for nobody, and one for everybody", async () => {
    const viewAt = vi.spyOn(Board.prototype, "viewAt");
    const city = morning();
    const server = await city.serve();
    city.tick("06-03 09:00");
    expect(viewAt).not.toHaveBeenCalled();
    await Promise.all([1, 2, 3].map(() => untilClock(eventsOf(server))));
    expect(viewAt).toHaveBeenCalledOnce();
    viewAt.mockRestore();
  });
});

describe("steering", () => {
  const post = async (server, body, type = "application/json") =>
    (await fetch(`${server.url}/api/pace`, { method: "POST", headers: { "content-type": type }, body })).status;

  it("pauses and changes speed, each without touching the other", async () => {
    const pace = { speed: 60, paused: false };
    const server = await morning().tick("06-03 09:00").serve({ pace });
    await post(server, '{"paused":true}');
    expect(pace).toEqual({ speed: 60, paused: true });
    await post(server, '{"speed":"max"}');
    expect(pace).toEqual({ speed: Infinity, paused: true });
  });

  it("needs the token, if there is one", async () => {
    const pace = { speed: 60, paused: false };
    const server = await morning().tick("06-03 09:00").serve({ pace, token: "made-up-token-0001" });
    expect(await post(server, '{"paused":true}')).toBe(401);
    expect(pace.paused).toBe(false);
    const headers = { "content-type": "application/json", authorization: "Bearer made-up-token-0001" };
    await fetch(`${server.url}/api/pace`, { method: "POST", headers, body: '{"paused":true}' });
    expect(pace.paused).toBe(true);
  });

  it.each([['{"speed":0}'], ['{"speed":"60"}'], ['{"pause":true}'], ["{"], ['{"paused":true}', "text/plain"]])(
    "refuses %s",
    async (body, type) => {
      const pace = { speed: 60, paused: false };
      expect(await post(await morning().tick("06-03 09:00").serve({ pace }), body, type)).toBe(400);
      expect(pace).toEqual({ speed: 60, paused: false });
    },
  );

  it("is refused where there is no replay", async () => {
    expect(await post(await morning().tick("06-03 09:00").serve(), '{"paused":true}')).toBe(409);
  });
});
