import { useMemo, useState } from "preact/hooks";
import { counted } from "../../../domain/text.ts";
import { totalsBy } from "../../../sinks/report/rows.ts";
import { shortened, weekdayName } from "../../../sinks/report/words.ts";
import { SeriesChart } from "../charts/series-chart.tsx";
import { COLOURS } from "../charts/style.ts";
import { alphabetical, Card, Nothing, Picker } from "../controls.tsx";
import type { SectionProps } from "../results.ts";
import { figure } from "../tables/columns.ts";
import { arrivals, departures, stationIn, twoDecimals, weekday } from "../tables/common.ts";
import { FoldedTable } from "../tables/data-table.tsx";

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
  if (station === undefined) return <Nothing>None of these trips names a station.</Nothing>;

  const own = new Map(rows.filter((row) => row.station === station).map((row) => [row.weekday, row]));
  return (
    <Card title="Departures and arrivals by weekday" note="Means per day. The busiest station is shown first.">
      <div class="pickers">
        <Picker label="Station" options={stations} value={station} nameOf={results.fullNameOf} onPick={setStation} />
      </div>
      <SeriesChart
        label={`Departures and arrivals by weekday at ${results.nameOf(station)}`}
        rows={results.rows("weekdays").filter(({ days }) => days > 0)}
        unit="Trips a day"
        tick={(day) => shortened(weekdayName(day.weekday))}
        ticksEvery={1}
        title={(day) => `Mean of ${counted(day.days, weekdayName(day.weekday))}`}
        series={[
          { name: "Departures", colour: COLOURS.loses, value: (day) => own.get(day.weekday)?.mean_departures ?? 0 },
          { name: "Arrivals", colour: COLOURS.gains, value: (day) => own.get(day.weekday)?.mean_arrivals ?? 0 },
        ]}
      />
      <FoldedTable
        title="Every station and weekday"
        {...results.table("stations-by-weekday", [
          stationIn(results, (row) => row.station),
          weekday,
          departures,
          arrivals,
          figure("Departures a day", (row) => row.mean_departures, twoDecimals),
          figure("Arrivals a day", (row) => row.mean_arrivals, twoDecimals),
        ])}
      />
    </Card>
  );
}
