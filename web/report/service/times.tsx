import { Calendar, DAY_TYPES, dateText, MINUTE_MS } from "../../../domain/calendar.ts";
import { capital } from "../../../messages/formats.ts";
import type { DayType } from "../../../sinks/report/rows.ts";
import { format } from "../../language.ts";
import { COLOURS } from "../../shared/chart/style.ts";
import { SeriesChart } from "../charts/series-chart.tsx";
import { Card } from "../controls.tsx";
import { figure, named } from "../tables/columns.ts";
import { FoldedTable } from "../tables/data-table.tsx";
import { timeline } from "../timeline.ts";
import { hoursName, t } from "../words.ts";
import { fromPercent, lengthOf, type ServiceProps, say, shareColumns, shareSeries } from "./common.ts";

function Hours({ service, type }: ServiceProps & { type: DayType }) {
  const first = type === "weekday" ? 0 : 24;
  const rows = service.hours.slice(first, first + 24).map((own, hour) => ({ ...own, hour }));
  const title = say(`when.${type}`);
  if (rows.every(({ observed }) => observed === 0)) return <Card title={title} note={say("when.unobserved")} />;
  return (
    <Card title={title} note={rows.some(({ observed }) => observed === 0) && say("when.hoursNote")}>
      <SeriesChart
        label={say("when.hourChart", { days: title })}
        rows={rows}
        unit={say("shareUnit")}
        tick={({ hour }) => String(hour)}
        tickUnit={t("hourOfDay")}
        ticksEvery={3}
        title={({ hour }) => hoursName(hour)}
        format={fromPercent}
        series={shareSeries(service)}
      />
      <FoldedTable<(typeof rows)[number]>
        title={t("hours.table")}
        rows={rows}
        pageRows={24}
        columns={[
          named(t("hour"), (row) => row.hour, format.hour),
          ...shareColumns(service),
          figure(say("observedInAll"), (row) => row.observed, lengthOf),
        ]}
      />
    </Card>
  );
}

function Dates({ results, service }: ServiceProps) {
  const calendar = new Calendar(results.timeZone);
  const rows = service.dates.map((own) => {
    const minutes = (calendar.firstHourOf(own.day + 1) - calendar.firstHourOf(own.day)) / MINUTE_MS;
    return { ...own, date: dateText(own.day), seen: own.observed / (minutes * service.stations.length) };
  });
  const dayName = (date: string) => capital(format.day(date));
  const common = {
    ...timeline(rows),
    title: ({ date }: { date?: string }) => (date ? dayName(date) : say("when.gap")),
    format: fromPercent,
  };
  return (
    <Card title={say("when.dates")} note={say("when.datesNote")}>
      <SeriesChart {...common} label={say("when.datesChart")} unit={say("shareUnit")} series={shareSeries(service)} />
      <SeriesChart
        {...common}
        label={say("when.observedChart")}
        unit={say("when.observedUnit")}
        heightPx={130}
        series={[{ name: say("observed"), colour: COLOURS.pale, value: ({ seen = 0 }) => 100 * seen }]}
      />
      <FoldedTable<(typeof rows)[number]>
        title={say("when.datesTable")}
        rows={rows}
        columns={[
          named(t("date"), (row) => row.date, dayName),
          ...shareColumns(service),
          figure(say("observed"), (row) => row.seen, format.percent),
        ]}
      />
    </Card>
  );
}

export const Times = (props: ServiceProps) => (
  <>
    <div class="pair">
      {DAY_TYPES.map((type) => (
        <Hours key={type} {...props} type={type} />
      ))}
    </div>
    <Dates {...props} />
  </>
);
