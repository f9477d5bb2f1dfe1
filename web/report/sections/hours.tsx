import { DAY_TYPES } from "../../../domain/calendar.ts";
import { sum } from "../../../domain/lists.ts";
import { counted } from "../../../domain/text.ts";
import type { Rows } from "../../../sinks/report/rows.ts";
import { capital, clock } from "../../../sinks/report/words.ts";
import { SeriesChart } from "../charts/series-chart.tsx";
import { COLOURS } from "../charts/style.ts";
import { Card } from "../controls.tsx";
import type { SectionProps } from "../results.ts";
import { named } from "../tables/columns.ts";
import { ageLabel, ageRange, dayType, trips } from "../tables/common.ts";
import { FoldedTable } from "../tables/data-table.tsx";

const HOURS = Array.from({ length: 24 }, (_, hour) => hour);

function Profile({ results, name, rows }: SectionProps & { name: string; rows: readonly Rows["hours-by-age"][] }) {
  const tripsIn = (some: typeof rows) => sum(some, (row) => row.trips);
  const series = DAY_TYPES.filter((type) => results.days[type] > 0).map((type) => ({
    name: capital(type),
    colour: type === "weekday" ? COLOURS.main : COLOURS.second,
    line: true,
    value: (hour: number) =>
      tripsIn(rows.filter((row) => row.day_type === type && row.hour === hour)) / results.days[type],
  }));
  return (
    <div>
      <h4>
        {name} <small>{counted(tripsIn(rows), "trip")}</small>
      </h4>
      <SeriesChart
        label={`${name}: trips in each hour`}
        rows={HOURS}
        series={series}
        unit="Trips an hour"
        tick={String}
        tickUnit="Hour of the day"
        ticksEvery={6}
        title={(hour) => `${clock(hour)}–${clock(hour + 1)}`}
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
      title="Trips started in each hour of a mean day"
      note={
        hasDays
          ? `A trip counts in the hour of its start.${ages.length > 1 ? " Each panel has its own scale." : ""}`
          : "No trip starts at 03:00 or later, so there is no day to take a mean over."
      }
    >
      <div class="panels">
        {hasDays && ages.length > 1 && <Profile results={results} name="All riders" rows={rows} />}
        {hasDays &&
          unknownLast.map((age) => (
            <Profile
              key={age}
              results={results}
              name={age !== 0 ? ageLabel(age) : results.contents.ages ? "Age unknown" : "All riders"}
              rows={rows.filter((row) => row.age_range === age)}
            />
          ))}
      </div>
      <FoldedTable
        title={results.contents.ages ? "Every age range and hour" : "Every hour"}
        {...results.table("hours-by-age", [
          ...(results.contents.ages ? [ageRange] : []),
          dayType,
          named("Hour", (row) => row.hour, clock),
          trips,
        ])}
      />
    </Card>
  );
}
