import { useMemo, useState } from "preact/hooks";
import { totalsBy } from "../../../sinks/report/rows.ts";
import { SeriesChart } from "../charts/series-chart.tsx";
import { COLOURS } from "../charts/style.ts";
import { alphabetical, Card, Nothing, Picker } from "../controls.tsx";
import type { SectionProps } from "../results.ts";
import { arrivals, departures, figure, stationIn, twoDecimals, weekday } from "../tables/columns.ts";
import { FoldedTable } from "../tables/data-table.tsx";
import { meanOfWeekdays, t, weekdayName } from "../words.ts";

export function Stations({ results }: SectionProps) {
  const rows = results.rows("stations-by-weekday");
  const { stations, busiest } = useMemo(() => {
    const use = totalsBy(
      rows,
      (row) => row.station,
      (row) => row.departures + row.arrivals,
    );
    const ids = use.sort((a, b) => b.total - a.total).map(({ key }) => key);
    return { stations: alphabetical(ids, results.fullNameOf), busiest: ids[0] };
  }, [results]);
  const [station, setStation] = useState(busiest);
  if (station === undefined) return <Nothing>{t("noStation")}</Nothing>;

  const own = new Map(rows.filter((row) => row.station === station).map((row) => [row.weekday, row]));
  return (
    <Card title={t("stations.title")} note={t("stations.note")}>
      <div class="pickers">
        <Picker
          label={t("station")}
          options={stations}
          value={station}
          nameOf={results.fullNameOf}
          onPick={setStation}
        />
      </div>
      <SeriesChart
        label={t("stations.chart", { station: results.nameOf(station) })}
        rows={results.rows("weekdays").filter(({ days }) => days > 0)}
        unit={t("tripsADay")}
        tick={(day) => weekdayName(day.weekday, "short")}
        ticksEvery={1}
        title={meanOfWeekdays}
        series={[
          { name: t("departures"), colour: COLOURS.loses, value: (day) => own.get(day.weekday)?.mean_departures ?? 0 },
          { name: t("arrivals"), colour: COLOURS.gains, value: (day) => own.get(day.weekday)?.mean_arrivals ?? 0 },
        ]}
      />
      <FoldedTable
        title={t("stations.table")}
        {...results.table("stations-by-weekday", [
          stationIn(results, (row) => row.station),
          weekday,
          departures,
          arrivals,
          figure(t("stations.departures"), (row) => row.mean_departures, twoDecimals),
          figure(t("stations.arrivals"), (row) => row.mean_arrivals, twoDecimals),
        ])}
      />
    </Card>
  );
}
