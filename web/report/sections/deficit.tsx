import { useState } from "preact/hooks";
import { sum } from "../../../common/collections.ts";
import { DAY_TYPES } from "../../../domain/calendar.ts";
import { meanOver } from "../../../domain/results.ts";
import { type DayType, largest } from "../../../sinks/report/rows.ts";
import { sentences } from "../../../sinks/report/wording.ts";
import { HeatMap } from "../charts/heat-map.tsx";
import { Card, Nothing } from "../controls.tsx";
import { type Balance, balancesOn, type SectionProps } from "../results.ts";
import { arrivals, band, dayType, departures, figure, stationIn, twoDecimals } from "../tables/columns.ts";
import { FoldedTable } from "../tables/data-table.tsx";
import { t } from "../words.ts";
import { DeficitMap } from "./deficit-map.tsx";

const FIRST_STATIONS = 20;

/**
 * Sums the size of each band's deficit. The day's net deficit would miss a station that empties each morning and
 * refills each evening, which needs the van most.
 */
const swing = ({ byBand }: Balance): number => sum(byBand, Math.abs);

function BandCard({ results, type, scale }: SectionProps & { type: DayType; scale: number }) {
  const [all, setAll] = useState(false);
  const balances = balancesOn(results, type).sort((a, b) => swing(b) - swing(a));
  const shown = balances.slice(0, all ? undefined : FIRST_STATIONS).sort((a, b) => b.wholeDay - a.wholeDay);
  const title = results.headed(t(`deficit.title.${type}`));
  if (results.days[type] === 0) return <Card title={title} note={t(`deficit.noDay.${type}`)} />;
  if (balances.length === 0) {
    return <Card title={title} note={t(`deficit.noTrip.${type}`)} />;
  }
  const which = shown.length < balances.length && t("deficit.swing", { count: shown.length });
  return (
    <Card title={title} note={sentences(which, t(`deficit.mean.${type}`, { count: results.days[type] }))}>
      <HeatMap results={results} label={t(`deficit.chart.${type}`)} balances={shown} scale={scale} />
      {balances.length > FIRST_STATIONS && (
        <button type="button" onClick={() => setAll(!all)}>
          {all ? t("deficit.showSome", { count: FIRST_STATIONS }) : t("deficit.showAll", { count: balances.length })}
        </button>
      )}
    </Card>
  );
}

export function Deficit({ results }: SectionProps) {
  const rows = results.rows("deficit-by-band");
  if (rows.length === 0) return <Nothing>{t("deficit.none")}</Nothing>;
  const perDay = (row: (typeof rows)[number]) => meanOver(row.on_days, results.days[row.day_type]);
  const scale = largest(rows, (row) => Math.abs(perDay(row) ?? 0)) || 1;
  return (
    <>
      <p class="lead">{t("deficit.lead")}</p>
      {results.days.weekday + results.days.weekend > 0 && <DeficitMap results={results} />}
      <div class="pair">
        {DAY_TYPES.map((type) => (
          <BandCard key={type} results={results} type={type} scale={scale} />
        ))}
      </div>
      <FoldedTable
        title={results.headed(t("deficit.table"))}
        rankedBy={t("deficit.aDay")}
        {...results.table("deficit-by-band", [
          stationIn(results, (row) => row.station),
          dayType,
          band,
          departures,
          arrivals,
          figure(t("deficit"), (row) => row.deficit),
          figure(t("deficit.aDay"), perDay, twoDecimals),
        ])}
      />
    </>
  );
}
