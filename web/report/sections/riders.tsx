import type { Group } from "../../../sinks/report/rows.ts";
import { capital, duration, percent } from "../../../sinks/report/words.ts";
import { SeriesChart } from "../charts/series-chart.tsx";
import { COLOURS } from "../charts/style.ts";
import { Card } from "../controls.tsx";
import type { SectionProps } from "../results.ts";
import { type Column, figure, named } from "../tables/columns.ts";
import { ageRange, meanDuration, medianDuration, trips, twoDecimals } from "../tables/common.ts";
import { DataTable } from "../tables/data-table.tsx";

const userType = (results: SectionProps["results"]) =>
  named(
    "User type",
    (row: { user_type: number }) => row.user_type,
    (code) => capital(results.userTypeName(code)),
  );
const share = figure(
  "Share",
  (row: Group) => row.share,
  (value) => `${twoDecimals(value)}%`,
);

function Groups<Row extends Group>({
  by,
  rows,
  csv,
  title,
}: {
  title?: string;
  by: Column<Row>;
  rows: readonly Row[];
  csv: string;
}) {
  const subject = by.heading.toLowerCase();
  return (
    <Card title={title ?? `By ${subject}`}>
      {rows.length > 1 && (
        <div class="pair">
          <SeriesChart
            sideways
            label={`Share of trips by ${subject}`}
            rows={rows}
            unit="Share of trips (%)"
            tick={by.text}
            format={percent}
            series={[{ name: "Share of trips", colour: COLOURS.main, value: (row) => row.share }]}
          />
          <SeriesChart
            sideways
            label={`Median duration by ${subject}`}
            rows={rows}
            unit="Median duration (minutes)"
            tick={by.text}
            format={(minutes) => duration(minutes * 60)}
            series={[{ name: "Median duration", colour: COLOURS.second, value: (row) => row.median_duration_s / 60 }]}
          />
        </div>
      )}
      <DataTable csv={csv} rows={rows} columns={[by, trips, share, medianDuration, meanDuration]} />
    </Card>
  );
}

export const Riders = ({ results }: SectionProps) => (
  <>
    <p class="lead">A few bikes that stay out for days can pull a mean far up, so the charts show medians.</p>
    {results.contents.ages && <Groups by={ageRange} rows={results.rows("ages")} csv="tables/ages.csv" />}
    <Groups
      title={results.contents.userTypes ? undefined : "All trips"}
      by={userType(results)}
      rows={results.rows("user-types")}
      csv="tables/user-types.csv"
    />
  </>
);
