import { capital } from "../../../messages/formats.ts";
import type { RiderGroup } from "../../../sinks/report/rows.ts";
import { format } from "../../language.ts";
import { COLOURS } from "../../shared/chart/style.ts";
import { SeriesChart } from "../charts/series-chart.tsx";
import { Card } from "../controls.tsx";
import type { SectionProps } from "../results.ts";
import { ageRange, figure, meanDuration, medianDuration, named, type PageColumn, trips } from "../tables/columns.ts";
import { DataTable } from "../tables/data-table.tsx";
import { inMinutes, seconds, t } from "../words.ts";

const userType = (results: SectionProps["results"]) =>
  named(
    t("userType"),
    (row: { user_type: number }) => row.user_type,
    (code) => capital(results.userTypeName(code)),
  );
const share = figure(
  t("share"),
  (row: RiderGroup) => row.share,
  (value) => format.percent(value / 100, 2),
);

function Groups<Row extends RiderGroup>({
  by,
  rows,
  csv,
  title,
}: {
  title?: string;
  by: PageColumn<Row>;
  rows: readonly Row[];
  csv: string;
}) {
  const group = by.heading.toLowerCase();
  return (
    <Card title={title ?? t("riders.by", { group })}>
      {rows.length > 1 && (
        <div class="pair">
          <SeriesChart
            sideways
            label={t("riders.shareChart", { group })}
            rows={rows}
            unit={t("riders.shareUnit")}
            tick={by.text}
            format={(value) => format.percent(value / 100)}
            series={[{ name: t("riders.share"), colour: COLOURS.main, value: (row) => row.share }]}
          />
          <SeriesChart
            sideways
            label={t("riders.medianChart", { group })}
            rows={rows}
            unit={t("riders.medianUnit")}
            tick={by.text}
            format={(minutes) => seconds(minutes * 60)}
            series={[
              { name: t("medianDuration"), colour: COLOURS.second, value: (row) => inMinutes(row.median_duration_s) },
            ]}
          />
        </div>
      )}
      <DataTable csv={csv} rows={rows} columns={[by, trips, share, medianDuration, meanDuration]} />
    </Card>
  );
}

export const Riders = ({ results }: SectionProps) => (
  <>
    <p class="lead">{t("riders.lead")}</p>
    {results.contents.ages && <Groups by={ageRange} rows={results.rows("ages")} csv="tables/ages.csv" />}
    <Groups
      title={results.contents.userTypes ? undefined : t("riders.all")}
      by={userType(results)}
      rows={results.rows("user-types")}
      csv="tables/user-types.csv"
    />
  </>
);
