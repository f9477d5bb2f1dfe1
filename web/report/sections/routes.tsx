import { useMemo, useState } from "preact/hooks";
import { counted } from "../../../domain/text.ts";
import { type Route, unpackRoutes } from "../../../sinks/report/routes.ts";
import { duration } from "../../../sinks/report/words.ts";
import { SeriesChart } from "../charts/series-chart.tsx";
import { COLOURS } from "../charts/style.ts";
import { alphabetical, Card, Nothing, Picker } from "../controls.tsx";
import type { SectionProps } from "../results.ts";
import { figure, named } from "../tables/columns.ts";
import { ageLabel, stationIn, trips } from "../tables/common.ts";
import { FoldedTable } from "../tables/data-table.tsx";

const CSV = "tables/routes-by-age.csv";

/** The most ridden way between two stations, or a round trip if there is no other. Rows come sorted by route. */
function mostRidden(routes: readonly Route[]): Route | undefined {
  let best = routes[0];
  let most = 0;
  let ridden = 0;
  for (const [at, route] of routes.entries()) {
    const above = routes[at - 1];
    ridden = route.trips + (above?.origin === route.origin && above.destination === route.destination ? ridden : 0);
    if (ridden > most && route.origin !== route.destination) [best, most] = [route, ridden];
  }
  return best;
}

export function Routes({ results }: SectionProps) {
  const { fullNameOf, nameOf } = results;
  const { leftOut, fewestTrips } = results.routes;
  const routes = useMemo(() => unpackRoutes(results.routes), [results]);
  const origins = useMemo(
    () =>
      alphabetical(
        routes.map((route) => route.origin),
        fullNameOf,
      ),
    [routes],
  );
  const [chosen, choose] = useState(() => mostRidden(routes));

  const cut =
    leftOut > 0 &&
    `To keep this page small, it leaves out ${counted(leftOut, "row")} with fewer than ${fewestTrips} trips. They are all in ${CSV}.`;
  if (!chosen) return <Nothing>{cut || "No trip has both of its stations and a known age range."}</Nothing>;

  const outward = routes.filter((route) => route.origin === chosen.origin);
  const destinations = alphabetical(
    outward.map((route) => route.destination),
    fullNameOf,
  );
  const chooseOrigin = (origin: Route["origin"]) => {
    const onward = routes.filter((route) => route.origin === origin);
    choose(onward.find((route) => route.destination === chosen.destination) ?? mostRidden(onward));
  };
  return (
    <Card
      title="Travel time by age range"
      note={`Known ages only. The most ridden route is shown first. A mean of a few trips says little. ${cut || ""}`}
    >
      <div class="pickers">
        <Picker label="From" options={origins} value={chosen.origin} nameOf={fullNameOf} onPick={chooseOrigin} />
        <Picker
          label="To"
          options={destinations}
          value={chosen.destination}
          nameOf={fullNameOf}
          onPick={(destination) => choose(outward.find((route) => route.destination === destination))}
        />
      </div>
      <SeriesChart
        sideways
        label={`Mean travel time by age range from ${nameOf(chosen.origin)} to ${nameOf(chosen.destination)}`}
        rows={outward.filter((route) => route.destination === chosen.destination)}
        unit="Mean duration (minutes)"
        tick={(route) => `${ageLabel(route.ageRange)} (${counted(route.trips, "trip")})`}
        format={(minutes) => duration(minutes * 60)}
        series={[{ name: "Mean duration", colour: COLOURS.second, value: (route) => route.meanDurationS / 60 }]}
      />
      <FoldedTable<Route>
        title="Routes and age ranges"
        csv={CSV}
        rows={routes}
        rankedBy="Trips"
        columns={[
          stationIn(results, (route) => route.origin, "From"),
          stationIn(results, (route) => route.destination, "To"),
          named("Age range", (route) => route.ageRange, ageLabel),
          trips,
          figure("Mean duration", (route) => route.meanDurationS, duration),
        ]}
      />
    </Card>
  );
}
