import { weekdayOf } from "../../../domain/calendar.ts";
import { meanOver } from "../../../domain/results.ts";
import { capital } from "../../../messages/formats.ts";
import type { ReportRows } from "../../../sinks/report/rows.ts";
import { dayOfDate } from "../../../sinks/report/wording.ts";
import { format } from "../../language.ts";
import { COLOURS } from "../../shared/chart/style.ts";
import { SeriesChart } from "../charts/series-chart.tsx";
import { Card } from "../controls.tsx";
import type { SectionProps } from "../results.ts";
import { days, figure, meanDuration, medianDuration, named, trips, twoDecimals, weekday } from "../tables/columns.ts";
import { FoldedTable } from "../tables/data-table.tsx";
import { timeline } from "../timeline.ts";
import { meanOfWeekdays, t, weekdayName } from "../words.ts";

type Slot = Partial<ReportRows["days"]>;

const dayName = (date: string) => capital(format.day(date));
const monthName = (month: string) => capital(format.month(month));

const tripsOn = (weekend: boolean) => (slot: Slot) =>
  slot.date && weekdayOf(dayOfDate(slot.date)) > 4 === weekend ? (slot.trips ?? null) : null;

const dailyUsers = figure(
  t("usersADay"),
  (row: { mean_daily_users: number | null }) => row.mean_daily_users,
  twoDecimals,
);

function PerDay({ results, coded }: SectionProps & { coded: boolean }) {
  return (
    <Card title={coded ? t("days.tripsAndUsers") : t("days.trips")}>
      <SeriesChart
        label={t("days.trips")}
        {...timeline(results.rows("days"))}
        unit={coded ? t("days.tripsOrUsers") : t("trips")}
        heightPx={280}
        title={({ date }) => (date ? dayName(date) : t("days.gap"))}
        series={[
          { name: t("days.weekdayTrips"), colour: COLOURS.main, stack: "trips", value: tripsOn(false) },
          { name: t("days.weekendTrips"), colour: COLOURS.pale, stack: "trips", value: tripsOn(true) },
          { name: t("users"), colour: COLOURS.second, line: true, value: (slot) => slot.unique_users ?? null },
        ]}
      />
      <FoldedTable
        title={t("days")}
        {...results.table("days", [
          named(t("date"), (row) => row.date, dayName),
          trips,
          figure(t("users"), (row) => row.unique_users),
          meanDuration,
        ])}
      />
    </Card>
  );
}

const PerWeekday = ({ results, coded }: SectionProps & { coded: boolean }) => (
  <Card title={t("days.byWeekday")} note={t("days.byWeekdayNote")}>
    <SeriesChart
      label={t("days.byWeekdayChart")}
      rows={results.rows("weekdays")}
      unit={coded ? t("days.tripsOrUsersADay") : t("tripsADay")}
      tick={(row) => weekdayName(row.weekday, "short")}
      ticksEvery={1}
      title={meanOfWeekdays}
      series={[
        {
          name: t("trips"),
          colour: COLOURS.main,
          value: (row) => meanOver(results.dayTotals[row.weekday].trips, row.days),
        },
        { name: t("users"), colour: COLOURS.second, value: (row) => row.mean_daily_users },
      ]}
    />
    <FoldedTable
      title={t("days.weekdays")}
      {...results.table("weekdays", [weekday, days, trips, dailyUsers, meanDuration, medianDuration])}
    />
  </Card>
);

/** The bars are totals, so a tick shows how many days of its month have data, if there is room. */
function monthTick({ month, days }: ReportRows["months"], months: number): string {
  const name = format.month(month, "short");
  return months > 4 ? name.replace(/\s/, "\n") : `${name}\n${t("dayCount", { count: days })}`;
}

const PerMonth = ({ results, coded }: SectionProps & { coded: boolean }) => (
  <Card title={t("days.byMonth")} note={coded ? t("days.userDaysNote") : t("days.totals")}>
    <SeriesChart
      label={t("days.byMonthChart")}
      rows={results.rows("months")}
      unit={coded ? t("days.tripsOrUserDays") : t("trips")}
      tick={(row) => monthTick(row, results.rows("months").length)}
      title={(row) => `${monthName(row.month)}, ${t("dayCount", { count: row.days })}`}
      series={[
        { name: t("trips"), colour: COLOURS.main, value: (row) => row.trips },
        { name: t("userDays"), colour: COLOURS.second, value: (row) => row.unique_users },
      ]}
    />
    <FoldedTable
      title={t("days.months")}
      {...results.table("months", [
        named(t("month"), (row) => row.month, monthName),
        days,
        trips,
        figure(t("userDays"), (row) => row.unique_users),
        dailyUsers,
      ])}
    />
    <FoldedTable
      title={t("days.acrossYears")}
      {...results.table("calendar-months", [
        named(
          t("month"),
          (row) => row.month,
          (month) => capital(format.monthOfYear(month)),
        ),
        figure(t("years"), (row) => row.years),
        trips,
        figure(t("days.meanUserDays"), (row) => row.mean_unique_users, twoDecimals),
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
