import { useState } from "preact/hooks";
import { SeriesChart } from "../charts/series-chart.tsx";
import { COLOURS } from "../charts/style.ts";
import { Card, Nothing, Picker } from "../controls.tsx";
import type { SectionProps } from "../results.ts";
import { figure, named } from "../tables/columns.ts";
import { arrivals, departures } from "../tables/common.ts";
import { DataTable, FoldedTable } from "../tables/data-table.tsx";

const RANKED_ZONES = 10;

const quarterName = (row: { year: number; quarter: number }): string => `${row.year} Q${row.quarter}`;
const zoneName = (zone: number): string => `Zone ${zone} (ids ${zone * 10}–${zone * 10 + 9})`;
const use = (row: { departures: number; arrivals: number }): number => row.departures + row.arrivals;
const quarterColumn = named("Quarter", quarterName, String);

export function Zones({ results }: SectionProps) {
  const quarters = results.rows("quarters");
  const [quarter, setQuarter] = useState(quarters.toSorted((a, b) => use(b) - use(a))[0]);
  if (!quarter) return <Nothing>None of these trips names a station.</Nothing>;

  const ranked = quarters.flatMap((each) => {
    const zones = results.rows("zones-by-quarter").filter((row) => quarterName(row) === quarterName(each));
    zones.sort((a, b) => use(b) - use(a));
    return zones.map((row) => ({ ...row, rank: 1 + zones.findIndex((other) => use(other) === use(row)) }));
  });
  const own = ranked.filter((row) => quarterName(row) === quarterName(quarter));
  const which = own.length > RANKED_ZONES ? `The first ${RANKED_ZONES} of ${own.length}, by` : "By";
  return (
    <>
      <Card title="Zones ranked" note={`${which} departures plus arrivals. A zone is ten consecutive station ids.`}>
        <div class="pickers">
          <Picker label="Quarter" options={quarters} value={quarter} nameOf={quarterName} onPick={setQuarter} />
        </div>
        <SeriesChart
          sideways
          label={`The most used zones in ${quarterName(quarter)}`}
          rows={own.slice(0, RANKED_ZONES)}
          unit="Trips"
          tick={(row) => `Zone ${row.zone}`}
          title={(row) => zoneName(row.zone)}
          series={[
            { name: "Departures", colour: COLOURS.loses, value: (row) => row.departures },
            { name: "Arrivals", colour: COLOURS.gains, value: (row) => row.arrivals },
          ]}
        />
        <FoldedTable<(typeof ranked)[number]>
          title="Every zone and quarter"
          csv="tables/zones-by-quarter.csv"
          rows={ranked}
          columns={[
            quarterColumn,
            named("Zone", (row) => row.zone, zoneName),
            figure("Rank", (row) => row.rank),
            departures,
            arrivals,
            figure("Deficit", (row) => row.departures - row.arrivals),
          ]}
        />
      </Card>
      <Card
        title="Unreturned bikes"
        note="A net figure, and no count of lost bikes: departures minus arrivals, over all stations. A trip that ends at no station adds one, and a trip that starts at none takes one away, so it can be negative."
      >
        <DataTable
          {...results.table("quarters", [
            quarterColumn,
            departures,
            arrivals,
            figure("Unreturned", (row) => row.unreturned),
          ])}
        />
      </Card>
    </>
  );
}
