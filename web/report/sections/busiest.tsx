import { sum } from "../../../domain/lists.ts";
import { counted } from "../../../domain/text.ts";
import { ageRangeName } from "../../../domain/trip.ts";
import type { Rows, Weekday } from "../../../sinks/report/rows.ts";
import { weekdayName } from "../../../sinks/report/words.ts";
import { SeriesChart } from "../charts/series-chart.tsx";
import { COLOURS } from "../charts/style.ts";
import { Card } from "../controls.tsx";
import type { SectionProps } from "../results.ts";
import { figure, named } from "../tables/columns.ts";
import { stationIn, trips } from "../tables/common.ts";
import { DataTable, FoldedTable } from "../tables/data-table.tsx";

const RANKED_STATIONS = 10;

type Winner = Rows["busiest-stations"];

function nameOfGroup({ dimension, value }: Winner, results: SectionProps["results"]): string {
  if (dimension === "weekday") return `${weekdayName(value as Weekday)}s`;
  return dimension === "age_range"
    ? `Age: ${ageRangeName(Number(value))}`
    : `User type: ${results.userTypeName(Number(value))}`;
}

function BusiestStations({ results }: SectionProps) {
  const isShown = { age_range: results.contents.ages, user_type: results.contents.userTypes, weekday: true };
  const winners = results.rows("busiest-stations").filter(({ dimension }) => isShown[dimension]);
  const groupName = (winner: Winner) => nameOfGroup(winner, results);
  const title = "The busiest station for each group";
  if (winners.length === 0) return <Card title={title} note="None of these trips names a station." />;

  const groups = [...new Set(winners.map(groupName))];
  const columnsFor = (direction: Winner["direction"]) => {
    const winner = (group: string) => winners.find((row) => groupName(row) === group && row.direction === direction);
    const nameIn = (group: string) => (winner(group) ? results.fullNameOf(winner(group)!.station) : "–");
    return [
      named(`Most ${direction}`, nameIn, String, "by name"),
      figure("Trips", (group: string) => winner(group)?.trips ?? null),
    ];
  };
  return (
    <Card title={title} note="The lowest id wins a tie.">
      <DataTable<string>
        csv="tables/busiest-stations.csv"
        rows={groups}
        pageRows={24}
        columns={[
          named(
            "Group",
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
  if (rows.length === 0) return <Card title="Round trips" note="No trip ended where it began." />;
  const total = sum(rows, (row) => row.trips);
  return (
    <Card
      title="Round trips"
      note={`${counted(total, "trip")} ended at the station of departure. A quick one often means a faulty bike.`}
    >
      <SeriesChart
        sideways
        label="Stations with the most round trips"
        rows={rows.toSorted((a, b) => b.trips - a.trips).slice(0, RANKED_STATIONS)}
        unit="Round trips"
        tick={(row) => results.nameOf(row.station)}
        title={(row) => results.fullNameOf(row.station)}
        series={[{ name: "Round trips", colour: COLOURS.main, value: (row) => row.trips }]}
      />
      <FoldedTable
        title="Every station"
        rankedBy="Trips"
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
