import { useMemo, useState } from "preact/hooks";
import { type RouteRow, unpackRoutes } from "../../../sinks/report/routes.ts";
import { sentences } from "../../../sinks/report/wording.ts";
import { COLOURS } from "../../shared/chart/style.ts";
import { SeriesChart } from "../charts/series-chart.tsx";
import { alphabetical, Card, Nothing, Picker } from "../controls.tsx";
import type { SectionProps } from "../results.ts";
import { figure, named, stationIn, trips } from "../tables/columns.ts";
import { FoldedTable } from "../tables/data-table.tsx";
import { ageLabel, inMinutes, seconds, t } from "../words.ts";

const CSV = "tables/routes-by-age.csv";

/** The most used route between two stations, or a round trip if there is no other. Rows must be sorted by route. */
function mostRidden(routes: readonly RouteRow[]): RouteRow | undefined {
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

  const cut = leftOut > 0 && t("routes.cut", { count: leftOut, fewest: fewestTrips, csv: CSV });
  if (!chosen) return <Nothing>{cut || t("routes.none")}</Nothing>;

  const outward = routes.filter((route) => route.origin === chosen.origin);
  const destinations = alphabetical(
    outward.map((route) => route.destination),
    fullNameOf,
  );
  const chooseOrigin = (origin: RouteRow["origin"]) => {
    const onward = routes.filter((route) => route.origin === origin);
    choose(onward.find((route) => route.destination === chosen.destination) ?? mostRidden(onward));
  };
  return (
    <Card title={t("routes.title")} note={sentences(t("routes.note"), cut)}>
      <div class="pickers">
        <Picker label={t("from")} options={origins} value={chosen.origin} nameOf={fullNameOf} onPick={chooseOrigin} />
        <Picker
          label={t("to")}
          options={destinations}
          value={chosen.destination}
          nameOf={fullNameOf}
          onPick={(destination) => choose(outward.find((route) => route.destination === destination))}
        />
      </div>
      <SeriesChart
        sideways
        label={t("routes.chart", { origin: nameOf(chosen.origin), destination: nameOf(chosen.destination) })}
        rows={outward.filter((route) => route.destination === chosen.destination)}
        unit={t("routes.unit")}
        tick={(route) => `${ageLabel(route.ageRange)} (${t("tripCount", { count: route.trips })})`}
        format={(minutes) => seconds(minutes * 60)}
        series={[{ name: t("meanDuration"), colour: COLOURS.second, value: (route) => inMinutes(route.meanDurationS) }]}
      />
      <FoldedTable<RouteRow>
        title={t("routes.table")}
        csv={CSV}
        rows={routes}
        rankedBy={t("trips")}
        columns={[
          stationIn(results, (route) => route.origin, t("from")),
          stationIn(results, (route) => route.destination, t("to")),
          named(t("ageRange"), (route) => route.ageRange, ageLabel),
          trips,
          figure(t("meanDuration"), (route) => route.meanDurationS, seconds),
        ]}
      />
    </Card>
  );
}
