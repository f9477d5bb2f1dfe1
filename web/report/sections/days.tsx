import { dateText, weekdayOf } from "../../../domain/calendar.ts";
import { meanOver } from "../../../domain/results.ts";
import { counted } from "../../../domain/text.ts";
import type { Rows } from "../../../sinks/report/rows.ts";
import {
  calendarMonthName,
  dateName,
  dayName,
  dayOfDate,
  monthName,
  shortened,
  weekdayName,
} from "../../../sinks/report/words.ts";
import { SeriesChart } from "../charts/series-chart.tsx";
import { COLOURS } from "../charts/style.ts";
import { Card } from "../controls.tsx";
import type { SectionProps } from "../results.ts";
import { figure, named } from "../tables/columns.ts";
import { days, meanDuration, medianDuration, trips, twoDecimals, weekday } from "../tables/common.ts";
import { FoldedTable } from "../tables/data-table.tsx";

/** A longer gap is drawn as one break, or a single row with a wrong year would flatten the chart. */
const LONGEST_GAP_DAYS = 92;

type Slot = Partial<Rows["days"]>;

/** A slot for every date, so that days without trips show as gaps. A break has no date. */
function timeline(rows: readonly Rows["days"][]): Slot[] {
  return rows.flatMap((row, at): Slot[] => {
    const day = dayOfDate(row.date);
    const missing = at === 0 ? 0 : day - dayOfDate(rows[at - 1]!.date) - 1;
    if (missing > LONGEST_GAP_DAYS) return [{}, row];
    return [...Array.from({ length: missing }, (_, step) => ({ date: dateText(day - missing + step) })), row];
  });
}

const tripsOn = (weekend: boolean) => (slot: Slot) =>
  slot.date && weekdayOf(dayOfDate(slot.date)) > 4 === weekend ? (slot.trips ?? null) : null;

const dailyUsers = figure(
  "Unique users a day",
  (row: { mean_daily_users: number | null }) => row.mean_daily_users,
  twoDecimals,
);

function PerDay({ results, coded }: SectionProps & { coded: boolean }) {
  const rows = results.rows("days");
  const oneYear = rows[0]?.date.slice(0, 4) === rows.at(-1)?.date.slice(0, 4);
  return (
    <Card title={coded ? "Trips and unique users per day" : "Trips per day"}>
      <SeriesChart
        label="Trips per day"
        rows={timeline(rows)}
        unit={coded ? "Trips or users" : "Trips"}
        heightPx={280}
        tick={({ date }) => (date ? shortened(dateName(date)).slice(0, oneYear ? -5 : undefined) : "…")}
        title={({ date }) => (date ? dayName(date) : "Months without trips")}
        series={[
          { name: "Weekday trips", colour: COLOURS.main, stack: "trips", value: tripsOn(false) },
          { name: "Weekend trips", colour: COLOURS.pale, stack: "trips", value: tripsOn(true) },
          { name: "Unique users", colour: COLOURS.second, line: true, value: (slot) => slot.unique_users ?? null },
        ]}
      />
      <FoldedTable
        title="Days"
        {...results.table("days", [
          named("Date", (row) => row.date, dayName),
          trips,
          figure("Unique users", (row) => row.unique_users),
          meanDuration,
        ])}
      />
    </Card>
  );
}

const PerWeekday = ({ results, coded }: SectionProps & { coded: boolean }) => (
  <Card title="By weekday" note="Means over the covered and partial dates of the calendar above.">
    <SeriesChart
      label="Mean trips by weekday"
      rows={results.rows("weekdays")}
      unit={coded ? "Trips or users a day" : "Trips a day"}
      tick={(row) => shortened(weekdayName(row.weekday))}
      ticksEvery={1}
      title={(row) => `Mean of ${counted(row.days, weekdayName(row.weekday))}`}
      series={[
        { name: "Trips", colour: COLOURS.main, value: (row) => meanOver(row.trips, row.days) },
        { name: "Unique users", colour: COLOURS.second, value: (row) => row.mean_daily_users },
      ]}
    />
    <FoldedTable
      title="Weekdays"
      {...results.table("weekdays", [weekday, days, trips, dailyUsers, meanDuration, medianDuration])}
    />
  </Card>
);

/** While there is room, a tick tells how much of its month is there: the bars are totals. */
function monthTick({ month, days }: Rows["months"], months: number): string {
  const name = shortened(monthName(month));
  return months > 4 ? name.replace(" ", "\n") : `${name}\n${counted(days, "day")}`;
}

const PerMonth = ({ results, coded }: SectionProps & { coded: boolean }) => (
  <Card title="By month" note={coded ? "User codes change daily, so a month counts user-days, not people." : "Totals."}>
    <SeriesChart
      label="Trips by month"
      rows={results.rows("months")}
      unit={coded ? "Trips or user-days" : "Trips"}
      tick={(row) => monthTick(row, results.rows("months").length)}
      title={(row) => `${monthName(row.month)}, ${counted(row.days, "day")}`}
      series={[
        { name: "Trips", colour: COLOURS.main, value: (row) => row.trips },
        { name: "User-days", colour: COLOURS.second, value: (row) => row.unique_users },
      ]}
    />
    <FoldedTable
      title="Months"
      {...results.table("months", [
        named("Month", (row) => row.month, monthName),
        days,
        trips,
        figure("User-days", (row) => row.unique_users),
        dailyUsers,
      ])}
    />
    <FoldedTable
      title="Months across years"
      {...results.table("calendar-months", [
        named("Month", (row) => row.month, calendarMonthName),
        figure("Years", (row) => row.years),
        trips,
        figure("Mean user-days", (row) => row.mean_unique_users, twoDecimals),
      ])}
    />
  </Card>
);

export function Days({ results }: SectionProps) {
  const coded = results.contents.users;
  return (
    <>
      <PerDay results={results} coded={coded} />
      <div class="pair">
        <PerWeekday results={results} coded={coded} />
        <PerMonth results={results} coded={coded} />
      </div>
    </>
  );
}
