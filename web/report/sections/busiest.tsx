import { sum } from "../../../common/collections.ts";
import { capital } from "../../../messages/formats.ts";
import type { ReportRows } from "../../../sinks/report/rows.ts";
import { COLOURS } from "../../shared/chart/style.ts";
import { SeriesChart } from "../charts/series-chart.tsx";
import { Card } from "../controls.tsx";
import type { SectionProps } from "../results.ts";
import { figure, named, stationIn, trips } from "../tables/columns.ts";
import { DataTable, FoldedTable } from "../tables/data-table.tsx";
import { ageName, t } from "../words.ts";

const RANKED_STATIONS = 10;

type Winner = ReportRows["busiest-stations"];

function nameOfGroup({ dimension, value }: Winner, results: SectionProps["results"]): string {
  if (dimension === "weekday") return capital(t("weekdays", { day: String(value) }));
  return dimension === "age_range"
    ? t("busiest.age", { name: ageName(Number(value)) })
    : t("busiest.userType", { name: results.userTypeName(Number(value)) });
}

function BusiestStations({ results }: SectionProps) {
  const isShown = { age_range: results.contents.ages, user_type: results.contents.userTypes, weekday: true };
  const winners = results.rows("busiest-stations").filter(({ dimension }) => isShown[dimension]);
  const groupName = (winner: Winner) => nameOfGroup(winner, results);
  const title = t("busiest.title");
  if (winners.length === 0) return <Card title={title} note={t("noStation")} />;

  const groups = [...new Set(winners.map(groupName))];
  const columnsFor = (direction: Winner["direction"]) => {
    const winner = (group: string) => winners.find((row) => groupName(row) === group && row.direction === direction);
    const nameIn = (group: string) => (winner(group) ? results.fullNameOf(winner(group)!.station) : "–");
    return [
      named(t(`busiest.${direction}`), nameIn, String, "by name"),
      figure(t("trips"), (group: string) => winner(group)?.trips ?? null),
    ];
  };
  return (
    <Card title={title} note={t("busiest.note")}>
      <DataTable<string>
        csv="tables/busiest-stations.csv"
        rows={groups}
        pageRows={24}
        columns={[
          named(
            t("busiest.group"),
            (group) => groups.indexOf(group),
            (at) => groups[at]!,
          ),
          ...columnsFor("departures"),
          ...columnsFor("arrivals"),
        ]}
      />
    </Card>
  );
}

function RoundTrips({ results }: SectionProps) {
  const rows = results.rows("round-trips");
  if (rows.length === 0) return <Card title={t("round.title")} note={t("round.none")} />;
  const total = sum(rows, (row) => row.trips);
  return (
    <Card title={t("round.title")} note={t("round.note", { count: total })}>
      <SeriesChart
        sideways
        label={t("round.chart")}
        rows={rows.toSorted((a, b) => b.trips - a.trips).slice(0, RANKED_STATIONS)}
        unit={t("round.title")}
        tick={(row) => results.nameOf(row.station)}
        title={(row) => results.fullNameOf(row.station)}
        series={[{ name: t("round.title"), colour: COLOURS.main, value: (row) => row.trips }]}
      />
      <FoldedTable
        title={t("everyStation")}
        rankedBy={t("trips")}
        {...results.table("round-trips", [stationIn(results, (row) => row.station), trips])}
      />
    </Card>
  );
}

export const Busiest = ({ results }: SectionProps) => (
  <>
    <BusiestStations results={results} />
    <RoundTrips results={results} />
  </>
);
