import { useMemo, useState } from "preact/hooks";
import { totalsBy } from "../../../sinks/report/rows.ts";
import { COLOURS } from "../../shared/chart/style.ts";
import { SeriesChart } from "../charts/series-chart.tsx";
import { alphabetical, Card, Nothing, Picker } from "../controls.tsx";
import type { SectionProps } from "../results.ts";
import { arrivals, departures, figure, named, stationIn, twoDecimals, weekday } from "../tables/columns.ts";
import { DataTable, FoldedTable } from "../tables/data-table.tsx";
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

const RANKED_ZONES = 10;

const quarterName = (row: { year: number; quarter: number }): string =>
  t("zones.quarter", { year: String(row.year), quarter: row.quarter });
const zoneName = (zone: number): string =>
  t("zones.fullName", { zone: String(zone), first: String(zone * 10), last: String(zone * 10 + 9) });
const use = (row: { departures: number; arrivals: number }): number => row.departures + row.arrivals;
const quarterColumn = named(t("quarter"), quarterName, String);

export function Zones({ results }: SectionProps) {
  const quarters = results.rows("quarters");
  const [quarter, setQuarter] = useState(quarters.toSorted((a, b) => use(b) - use(a))[0]);
  if (!quarter) return <Nothing>{t("noStation")}</Nothing>;

  const ranked = quarters.flatMap((each) => {
    const zones = results.rows("zones-by-quarter").filter((row) => quarterName(row) === quarterName(each));
    zones.sort((a, b) => use(b) - use(a));
    return zones.map((row) => ({ ...row, rank: 1 + zones.findIndex((other) => use(other) === use(row)) }));
  });
  const own = ranked.filter((row) => quarterName(row) === quarterName(quarter));
  const which =
    own.length > RANKED_ZONES ? t("zones.first", { shown: RANKED_ZONES, count: own.length }) : t("zones.order");
  return (
    <>
      <Card title={t("zones.title")} note={`${which} ${t("zones.meaning")}`}>
        <div class="pickers">
          <Picker label={t("quarter")} options={quarters} value={quarter} nameOf={quarterName} onPick={setQuarter} />
        </div>
        <SeriesChart
          sideways
          label={t("zones.chart", { quarter: quarterName(quarter) })}
          rows={own.slice(0, RANKED_ZONES)}
          unit={t("trips")}
          tick={(row) => t("zones.name", { zone: String(row.zone) })}
          title={(row) => zoneName(row.zone)}
          series={[
            { name: t("departures"), colour: COLOURS.loses, value: (row) => row.departures },
            { name: t("arrivals"), colour: COLOURS.gains, value: (row) => row.arrivals },
          ]}
        />
        <FoldedTable<(typeof ranked)[number]>
          title={results.headed(t("zones.table"))}
          csv="tables/zones-by-quarter.csv"
          rows={ranked}
          columns={[
            quarterColumn,
            named(t("zones.zone"), (row) => row.zone, zoneName),
            figure(t("zones.rank"), (row) => row.rank),
            departures,
            arrivals,
            figure(t("deficit"), (row) => row.departures - row.arrivals),
          ]}
        />
      </Card>
      <Card title={results.headed(t("zones.unreturnedTitle"))} note={t("zones.unreturnedNote")}>
        <DataTable
          {...results.table("quarters", [
            quarterColumn,
            departures,
            arrivals,
            figure(t("zones.unreturned"), (row) => row.unreturned),
          ])}
        />
      </Card>
    </>
  );
}
