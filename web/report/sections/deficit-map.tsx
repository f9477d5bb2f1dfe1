import { useMemo, useState } from "preact/hooks";
import { BAND_START_HOURS, DAY_TYPES } from "../../../domain/calendar.ts";
import { sum } from "../../../domain/lists.ts";
import type { PlannedMove } from "../../../domain/results.ts";
import { counted } from "../../../domain/text.ts";
import { amount, bandName, capital } from "../../../sinks/report/words.ts";
import { balancesOn } from "../balances.ts";
import { CityMap } from "../charts/city-map.tsx";
import { project } from "../charts/projection.ts";
import { Card, Picker } from "../controls.tsx";
import type { Results, SectionProps } from "../results.ts";
import { figure, named } from "../tables/columns.ts";
import { band as bandColumn, stationIn, twoDecimals } from "../tables/common.ts";
import { DataTable } from "../tables/data-table.tsx";

const BANDS = [...BAND_START_HOURS.keys()];
const WHOLE_DAY = null;
const RANKED_STATIONS = 8;

function Ranking({ results, deficits, sign }: SectionProps & { deficits: Map<string, number>; sign: 1 | -1 }) {
  const ranked = [...deficits].filter(([, deficit]) => sign * deficit > 0).sort(([, a], [, b]) => sign * (b - a));
  const verb = sign > 0 ? "lose" : "gain";
  return (
    <div class={`ranking ${verb}`}>
      <h4>{capital(verb)} most, in bikes a day</h4>
      {ranked.length === 0 && <p class="note">No station {verb}s bikes then.</p>}
      <ol>
        {ranked.slice(0, RANKED_STATIONS).map(([id, deficit]) => (
          <li key={id} style={{ "--share": `${(100 * deficit) / ranked[0]![1]}%` }}>
            <span>{results.nameOf(id)}</span> <b>{amount(Math.abs(deficit))}</b>
          </li>
        ))}
      </ol>
    </div>
  );
}

const Plan = ({ results, plan }: SectionProps & { plan: readonly PlannedMove[] }) => (
  <Card title="Van moves" note="They undo each band's mean deficit with the fewest bike-kilometres, in straight lines.">
    <DataTable<PlannedMove>
      csv="plan.csv"
      rows={plan}
      rankedBy="Bikes"
      columns={[
        named("Day type", (move) => move.dayType, capital),
        bandColumn,
        stationIn(results, (move) => move.origin, "From"),
        stationIn(results, (move) => move.destination, "To"),
        figure("Bikes", (move) => move.bikes),
        figure("km", (move) => move.km, twoDecimals),
      ]}
    />
  </Card>
);

/** The day type and band in which the plan moves most bikes. */
function busiestShift(plan: readonly PlannedMove[]): PlannedMove | undefined {
  const bikes = new Map<string, number>();
  const shift = (move: PlannedMove) => `${move.dayType} ${move.band}`;
  for (const move of plan) bikes.set(shift(move), (bikes.get(shift(move)) ?? 0) + move.bikes);
  return plan.toSorted((a, b) => bikes.get(shift(b))! - bikes.get(shift(a))!)[0];
}

function placeStations(results: Results) {
  const ids = results.rows("deficit-by-band").map((row) => String(row.station));
  const places = new Map(ids.map((id) => [id, results.placeOf(id)]));
  const points = project(places);
  return { points, unplaced: places.size - points.size };
}

export function DeficitMap({ results }: SectionProps) {
  const plan = results.plan ?? [];
  const dayTypes = DAY_TYPES.filter((type) => results.days[type] > 0);
  const start = useMemo(() => busiestShift(plan), [results]);
  const { points, unplaced } = useMemo(() => placeStations(results), [results]);
  const [dayType, setDayType] = useState(start?.dayType ?? dayTypes[0]!);
  const [band, setBand] = useState(start?.band ?? WHOLE_DAY);

  const deficits = new Map(
    balancesOn(results, dayType).map(({ station, byBand, wholeDay }) => [
      String(station),
      band === WHOLE_DAY ? wholeDay : byBand[band]!,
    ]),
  );
  const moves = plan.filter((move) => move.dayType === dayType && move.band === band);
  const bikes = sum(moves, (move) => move.bikes);
  const bikeKm = sum(moves, (move) => move.bikes * move.km);
  const planNote =
    band === WHOLE_DAY
      ? "Choose a band to see its van moves."
      : `The plan has ${counted(moves.length, "move")} here: ${counted(bikes, "bike")}, ${amount(bikeKm)} bike-km.`;
  const mapNote =
    points.size === 0
      ? "No station's place is known. For a map, give a catalogue with --stations."
      : `A dot's area is the size of its deficit.${unplaced > 0 ? ` Left off for lack of a place: ${counted(unplaced, "station")}.` : ""}`;

  return (
    <>
      <Card title="Stations that lose and gain" note={plan.length > 0 ? `${mapNote} ${planNote}` : mapNote}>
        <div class="pickers">
          <Picker label="Day type" options={dayTypes} value={dayType} nameOf={capital} onPick={setDayType} />
          <Picker
            label="Band"
            options={[WHOLE_DAY, ...BANDS]}
            value={band}
            nameOf={(each) => (each === WHOLE_DAY ? "Whole day" : bandName(each))}
            onPick={setBand}
          />
        </div>
        <div class={points.size > 0 ? "mapped" : undefined}>
          {points.size > 0 && <CityMap results={results} points={points} deficits={deficits} moves={moves} />}
          <div class="rankings">
            <Ranking results={results} deficits={deficits} sign={1} />
            <Ranking results={results} deficits={deficits} sign={-1} />
          </div>
        </div>
      </Card>
      {plan.length > 0 && <Plan results={results} plan={plan} />}
    </>
  );
}
