import { sum } from "../../../common/collections.ts";
import { DAY_TYPES } from "../../../domain/calendar.ts";
import type { ReportRows } from "../../../sinks/report/rows.ts";
import { sentences } from "../../../sinks/report/wording.ts";
import { format } from "../../language.ts";
import { COLOURS } from "../../shared/chart/style.ts";
import { SeriesChart } from "../charts/series-chart.tsx";
import { Card } from "../controls.tsx";
import type { SectionProps } from "../results.ts";
import { ageRange, dayType, named, trips } from "../tables/columns.ts";
import { FoldedTable } from "../tables/data-table.tsx";
import { ageLabel, dayTypeName, hoursName, t } from "../words.ts";

const HOURS = Array.from({ length: 24 }, (_, hour) => hour);

function Profile({
  results,
  name,
  rows,
}: SectionProps & { name: string; rows: readonly ReportRows["hours-by-age"][] }) {
  const series = DAY_TYPES.filter((type) => results.days[type] > 0).map((type) => ({
    name: dayTypeName(type),
    colour: type === "weekday" ? COLOURS.main : COLOURS.second,
    line: true,
    value: (hour: number) =>
      sum(rows, (row) => (row.day_type === type && row.hour === hour ? row.on_days : 0)) / results.days[type],
  }));
  return (
    <div>
      <h4>
        {name} <small>{t("tripCount", { count: sum(rows, (row) => row.trips) })}</small>
      </h4>
      <SeriesChart
        label={t("hours.chart", { riders: name })}
        rows={HOURS}
        series={series}
        unit={t("hours.unit")}
        tick={String}
        tickUnit={t("hourOfDay")}
        ticksEvery={6}
        title={(hour) => hoursName(hour)}
        heightPx={170}
      />
    </div>
  );
}

export function Hours({ results }: SectionProps) {
  const rows = results.rows("hours-by-age");
  const hasDays = results.days.weekday + results.days.weekend > 0;
  const ages = [...new Set(rows.map((row) => row.age_range))];
  const unknownLast = [...ages.filter((age) => age !== 0), ...ages.filter((age) => age === 0)];
  return (
    <Card
      title={t("hours.title")}
      note={hasDays ? sentences(t("hours.note"), ages.length > 1 && t("hours.scales")) : t("hours.noDay")}
    >
      <div class="panels">
        {hasDays && ages.length > 1 && <Profile results={results} name={t("hours.all")} rows={rows} />}
        {hasDays &&
          unknownLast.map((age) => (
            <Profile
              key={age}
              results={results}
              name={age !== 0 ? ageLabel(age) : results.contents.ages ? t("hours.unknownAge") : t("hours.all")}
              rows={rows.filter((row) => row.age_range === age)}
            />
          ))}
      </div>
      <FoldedTable
        title={results.contents.ages ? t("hours.tableByAge") : t("hours.table")}
        {...results.table("hours-by-age", [
          ...(results.contents.ages ? [ageRange] : []),
          dayType,
          named(t("hour"), (row) => row.hour, format.hour),
          trips,
        ])}
      />
    </Card>
  );
}
