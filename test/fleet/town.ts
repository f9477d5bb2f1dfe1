import { expect, onTestFinished } from "vitest";
import { tokenOf } from "../../pipeline/outputs/servers.ts";
import { openVans } from "../../pipeline/outputs/vans.ts";
import { City, silentLog } from "../monitor/city.ts";
import { scratchFolder, until } from "../support/cli.ts";

/** Station 1 is empty and station 2 is full. Station 3 lies between them, and is half full. */
export function noon(time = "06-03 12:00") {
  const city = new City().name("1", "Sol").name("2", "Colón").name("3", "Atocha");
  return city.read(time, "1", 0).read(time, "2", 24).read(time, "3", 12).tick(time);
}

/** A driver's requests to the server at this address. */
export function driverAt(url, van = 1, headers = {}) {
  const post = async (action, body = {}) => {
    const init = { method: "POST", headers: { "content-type": "application/json", ...headers } };
    const response = await fetch(`${url}/api/vans/${van}/${action}`, { ...init, body: JSON.stringify(body) });
    return { status: response.status, body: await response.json() };
  };
  const view = async () => (await fetch(`${url}/api/vans`)).json();
  return {
    post,
    view,
    van: async () => (await view()).vans[van - 1],
    nextStop: () => until("a stop is given", async () => (await post("next")).body.vans[van - 1].heading),
    /** The fleet, once its plan is one that passes the check. */
    when: (check) =>
      until("the plan is as expected", async () => {
        const fleet = await view();
        return fleet.state !== "planning" && check(fleet) && fleet;
      }),
  };
}

export const stationsIn = ({ vans }) => vans.flatMap(({ planned }) => planned.map(({ station }) => station));

/** Serves the city with vans, on loopback, until `close` or the test's end. It fails the test if an error is logged. */
export async function serveVans(city, options = {}) {
  const cleanUps = [];
  const errors = [];
  const log = { ...silentLog, error: (details) => errors.push(details) };
  const all = { host: "127.0.0.1", vans: 1, depot: "3", vanState: scratchFolder(), ...options };
  const close = async () => {
    for (const cleanUp of cleanUps.splice(0)) await cleanUp();
    expect(errors).toEqual([]);
  };
  onTestFinished(close);
  const vans = await openVans(
    { log, defer: (cleanUp) => cleanUps.unshift(cleanUp) },
    all,
    all.vans,
    await tokenOf(all, {}),
  );
  const following = city.changes.subscribe(vans.follow);
  const server = await city.serve({ vans });
  cleanUps.unshift(() => following.unsubscribe(), server.close);
  return { url: server.url, vanState: all.vanState, close, ...driverAt(server.url) };
}

/** A zone in which it is about noon, so that the shift is under way whenever the test runs. */
export function noonZone() {
  const hoursWest = new Date().getUTCHours() - 12;
  return `Etc/GMT${hoursWest < 0 ? "" : "+"}${hoursWest}`;
}

export const EMPTY_AND_FULL = [
  { id: "a", bikes: 0, freeDocks: 20, latitude: 40.41, longitude: -3.7 },
  { id: "b", bikes: 20, freeDocks: 0, latitude: 40.42, longitude: -3.7 },
];
