import { useState } from "preact/hooks";
import { DAY_TYPES } from "../../../domain/calendar.ts";
import { sum } from "../../../domain/lists.ts";
import { meanOver } from "../../../domain/results.ts";
import { counted } from "../../../domain/text.ts";
import { type DayType, largest } from "../../../sinks/report/rows.ts";
import { capital, DAY_NOUNS } from "../../../sinks/report/words.ts";
import { type Balance, balancesOn } from "../balances.ts";
import { HeatMap } from "../charts/heat-map.tsx";
import { Card, Nothing } from "../controls.tsx";
import type { SectionProps } from "../results.ts";
import { figure } from "../tables/columns.ts";
import { arrivals, band, dayType, departures, stationIn, twoDecimals } from "../tables/common.ts";
import { FoldedTable } from "../tables/data-table.tsx";
import { DeficitMap } from "./deficit-map.tsx";

const FIRST_STATIONS = 20;

/** Not the day's net: a station that empties each morning and refills each evening needs the van most. */
const swing = ({ byBand }: Balance): number => sum(byBand, Math.abs);

function BandCard({ results, type, scale }: SectionProps & { type: DayType; scale: number }) {
  const [all, setAll] = useState(false);
  const balances = balancesOn(results, type).sort((a, b) => swing(b) - swing(a));
  const shown = balances.slice(0, all ? undefined : FIRST_STATIONS).sort((a, b) => b.wholeDay - a.wholeDay);
  const title = `${capital(type)}s, band by band`;
  if (results.days[type] === 0)
    return <Card title={title} note={`There is no ${DAY_NOUNS[type]} to take a mean over.`} />;
  if (balances.length === 0) {
    return <Card title={title} note={`No trip went from one station to another on a ${DAY_NOUNS[type]}.`} />;
  }
  const which = shown.length < balances.length ? `The ${shown.length} stations that swing most. ` : "";
  return (
    <Card title={title} note={`${which}Mean deficit in bikes over ${counted(results.days[type], DAY_NOUNS[type])}.`}>
      <HeatMap results={results} label={`Deficit per station and band on ${type}s`} balances={shown} scale={scale} />
      {balances.length > FIRST_STATIONS && (
        <button type="button" onClick={() => setAll(!all)}>
          {all ? `Show ${FIRST_STATIONS} stations` : `Show all ${balances.length} stations`}
        </button>
      )}
    </Card>
  );
}

export function Deficit({ results }: SectionProps) {
  const rows = results.rows("deficit-by-band");
  if (rows.length === 0) return <Nothing>No trip took a bike from one station to another.</Nothing>;
  const perDay = (row: (typeof rows)[number]) => meanOver(row.deficit, results.days[row.day_type]);
  const scale = largest(rows, (row) => Math.abs(perDay(row) ?? 0)) || 1;
  return (
    <>
      <p class="lead">
        A deficit is departures minus arrivals: when it is positive, the station is losing bikes. Round trips are left
        out, and both ends of a trip count in the band in which it started.
      </p>
      {results.days.weekday + results.days.weekend > 0 && <DeficitMap results={results} />}
      <div class="pair">
        {DAY_TYPES.map((type) => (
          <BandCard key={type} results={results} type={type} scale={scale} />
        ))}
      </div>
      <FoldedTable
        title="Every station and band"
        rankedBy="Deficit a day"
        {...results.table("deficit-by-band", [
          stationIn(results, (row) => row.station),
          dayType,
          band,
          departures,
          arrivals,
          figure("Deficit", (row) => row.deficit),
          figure("Deficit a day", perDay, twoDecimals),
        ])}
      />
    </>
  );
}
