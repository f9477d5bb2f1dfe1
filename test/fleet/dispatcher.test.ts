import { afterAll, expect, it, onTestFinished, vi } from "vitest";
import { Rounds } from "../../vans/live/rounds.ts";
import { cleanUp, until } from "../support/cli.ts";
import { noon, serveVans, stationsIn } from "./town.ts";

afterAll(cleanUp);

/** From now on, each plan that has been made waits for its function in the list before it reaches the dispatcher. */
function holdPlans() {
  const held = [];
  const { plan } = Rounds.prototype;
  const spy = vi.spyOn(Rounds.prototype, "plan").mockImplementation(async function (...given) {
    const made = await plan.apply(this, given);
    await new Promise((release) => held.push(release));
    return made;
  });
  onTestFinished(() => spy.mockRestore());
  return held;
}

it("drops a plan that was begun before a driver took a stop", async () => {
  const city = noon();
  const vans = await serveVans(city);
  expect(stationsIn(await vans.when(() => true))).toContain("2");

  const held = holdPlans();
  city.read("06-03 12:01", "3", 11).tick("06-03 12:01");
  await until("a plan is under way", () => held.length === 1);
  expect(await vans.nextStop()).toMatchObject({ station: "2" });
  held[0]();
  await until("the next plan is under way", () => held.length === 2);

  // The dropped plan would send a van for the bikes that the driver is already fetching.
  const fleet = await vans.view();
  expect(stationsIn(fleet)).not.toContain("2");
  expect(fleet.state).toBe("working");
});
