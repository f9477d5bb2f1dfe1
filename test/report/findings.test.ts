import { describe, expect, it } from "vitest";
import { NO_FILTERS } from "../../domain/filters.ts";
import { findings } from "../../sinks/report/findings.ts";
import { inputOf, NAMED, trips, WEEK } from "./fixture.ts";

const spaced = (text) => text.replaceAll("\u00a0", " ");
const said = (all, rest = {}) => findings(inputOf(all, rest)).map(({ claim, detail }) => spaced(`${claim} ${detail}`));

describe("findings", () => {
  it("match values worked out by hand", () => {
    expect(said(WEEK, { stations: NAMED })).toEqual([
      "Alto loses the most bikes. Its departures exceed its arrivals by 8. It loses most on weekdays at 06:00–09:00: 4.5 bikes a day.",
      "Río gains the most bikes. Its arrivals exceed its departures by 8. It gains most on weekdays at 06:00–09:00: 4.5 bikes a day.",
      "The busiest day was Monday 2 September 2019. It had 6 trips. A weekday averages 5.5 trips. A weekend day averages 1 trip.",
      "Weekdays peak at 08:00–09:00. 81.8% of weekday trips start in that hour. Weekends peak at 12:00–13:00, with 100%.",
      "The median annual pass trip takes 10 min. The mean is 15 min. That user type makes 83.3% of trips. Round trips are 16.7% of all trips.",
      "Riders aged 27–40 make the most trips of known age. They make 70% of those. Age is unknown for 16.7% of all trips.",
    ]);
  });

  it("are whole sentences in Spanish too, with its numbers and dates", () => {
    expect(said(WEEK, { language: "es" })).toEqual([
      "Estación 1 es la que más bicis pierde. Sus salidas superan a sus llegadas en 8. Pierde más los laborables, en la franja 06:00–09:00: 4,5 bicis al día.",
      "Estación 2 es la que más bicis gana. Sus llegadas superan a sus salidas en 8. Gana más los laborables, en la franja 06:00–09:00: 4,5 bicis al día.",
      "El día de más uso fue el lunes 2 de septiembre de 2019. Tuvo 6 viajes. Un día laborable tiene de media 5,5 viajes. Un día de fin de semana tiene de media 1 viaje.",
      "La hora punta de los laborables es 08:00–09:00. En esa hora empieza el 81,8 % de los viajes de los laborables. La de los fines de semana es 12:00–13:00, con el 100 %.",
      "La duración mediana de un viaje de tipo «abono anual» es de 10 min. La media es de 15 min. Ese tipo de usuario hace el 83,3 % de los viajes. Los viajes circulares son el 16,7 % del total.",
      "Entre las edades conocidas, el tramo que más viaja es el de 27–40. Hace el 70 % de esos viajes. La edad se desconoce en el 16,7 % del total.",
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
    const first = (filters) => said(WEEK, { filters: { ...NO_FILTERS, ...filters } })[0];
    expect(first({ userTypes: [1] })).toContain("Among the filtered trips");
    expect(first({ origins: [1] })).toMatch(/^Among the trips that start at station id 1: Station 1 loses/);
    expect(first({ area: [1] })).not.toContain("Among");
  });

  it("lead with the plan, in bike-kilometres", () => {
    const move = { dayType: "weekday", band: 1, origin: "2", destination: "1", bikes: 4, km: 1.5 };
    expect(said(WEEK, { plan: [move, { ...move, band: 2, bikes: 1 }] })[0]).toContain(
      "The plan moves 5 bikes on a weekday, for 7.5 bike-km.",
    );
    expect(said(WEEK, { plan: [] })[0]).toContain("The plan has no moves.");
  });
});
