import { describe, expect, it } from "vitest";
import { findings } from "../../sinks/report/findings.ts";
import { amount, decimal, duration, percent, periodName } from "../../sinks/report/words.ts";
import { inputOf, NAMED, trips, WEEK } from "./fixture.ts";

const spaced = (text) => text.replaceAll("\u00a0", " ");
const said = (all, rest = {}) => findings(inputOf(all, rest)).map(({ claim, detail }) => spaced(`${claim} ${detail}`));

describe("findings", () => {
  it("match values worked out by hand", () => {
    expect(said(WEEK, { stations: NAMED })).toEqual([
      "Alto loses the most bikes. Its departures exceed its arrivals by 8. It loses most on weekdays at 06:00–09:00: 4.5 bikes a day.",
      "Río gains the most bikes. Its arrivals exceed its departures by 8. It gains most on weekdays at 06:00–09:00: 4.5 bikes a day.",
      "The busiest day was Monday 2 September 2019. It had 6 trips. A weekday averages 5.5 trips, and a weekend day averages 1 trip.",
      "Weekdays peak at 08:00–09:00. 81.8% of weekday trips start in that hour. Weekends peak at 12:00–13:00, with 100%.",
      "The median annual pass trip takes 10 min. The mean is 15 min. That user type makes 83.3% of trips. Round trips are 16.7% of all trips.",
      "Riders aged 27–40 make the most trips of known age. They make 70% of those. Age is unknown for 16.7% of all trips.",
    ]);
  });

  it("claim nothing that one round trip cannot show", () => {
    expect(said(trips(1, "2019-09-08T23", 5, 5))).toEqual([
      "Weekends peak at 23:00–24:00. 100% of weekend trips start in that hour.",
      "The median trip takes 10 min. The mean is 10 min. Round trips are 100% of all trips.",
    ]);
  });

  it("name no loser when every station breaks even", () => {
    const text = said([...trips(2, "2019-09-02T08", 1, 2), ...trips(2, "2019-09-02T18", 2, 1)]).join();
    expect(text).not.toMatch(/loses|gains/);
    expect(text).toContain("Weekdays peak at 08:00–09:00 (tied with 1 other).");
  });

  it("compare bands per day, though weekdays are more", () => {
    const all = [
      ...trips(2, "2019-09-02T08", 1, 2),
      ...trips(2, "2019-09-03T08", 1, 2),
      ...trips(3, "2019-09-07T22", 1, 2),
    ];
    expect(said(all)[0]).toContain("on weekends at 21:00–24:00: 3 bikes a day");
  });

  it("do not pass a filtered deficit off as the station's whole", () => {
    expect(said(WEEK, { filters: ["origin station id: 1"] })[0]).toContain("Among the filtered trips");
  });

  it("lead with the plan, in bike-kilometres", () => {
    const move = { dayType: "weekday", band: 1, origin: "2", destination: "1", bikes: 4, km: 1.5 };
    expect(said(WEEK, { plan: [move, { ...move, band: 2, bikes: 1 }] })[0]).toContain(
      "The plan moves 5 bikes on a weekday, for 7.5 bike-km.",
    );
    expect(said(WEEK, { plan: [] })[0]).toContain("The plan has no moves.");
  });
});

describe("words", () => {
  it.each([
    [0, "0 s"],
    [-0.2, "0 s"],
    [59.6, "1 min"],
    [725, "12 min 5 s"],
    [3599.7, "1 h"],
    [7190, "2 h"],
    [-2737, "−45 min 37 s"],
    [88 * 86_400, "2,112 h"],
  ])("write %d seconds as %s", (seconds, text) => expect(spaced(duration(seconds))).toBe(text));

  it("never round a share to none or all", () => {
    expect([0, 0.01, 50, 99.99, 100].map(percent)).toEqual(["0%", "under 0.1%", "50%", "over 99.9%", "100%"]);
  });

  it("keep small means visible, and zero unsigned", () => {
    expect([1234.5, 12.34, 0.123, 1 / 365].map(amount)).toEqual(["1,235", "12.3", "0.12", "0.0027"]);
    expect([decimal(-0.001, 2), decimal(-1234.5, 2)]).toEqual(["0.00", "−1,234.50"]);
  });

  it.each([
    ["2020-04-01", "2020-04-01", "1 April 2020"],
    ["2020-04-01", "2020-04-30", "1–30 April 2020"],
    ["2020-04-19", "2020-05-01", "19 April – 1 May 2020"],
    ["2019-04-19", "2020-04-20", "19 April 2019 – 20 April 2020"],
  ])("name the period from %s to %s", (first, last, name) => expect(periodName(first, last)).toBe(name));
});
