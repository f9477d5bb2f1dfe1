import { useMemo, useState } from "preact/hooks";
import { entry, sum } from "../../../common/collections.ts";
import { BAND_START_HOURS, DAY_TYPES } from "../../../domain/calendar.ts";
import type { PlannedMove } from "../../../domain/results.ts";
import { format, say } from "../../language.ts";
import { FigureMap, hasMap } from "../charts/figure-map.tsx";
import { Bars, Card, Picker } from "../controls.tsx";
import { balancesOn, type Results, type SectionProps } from "../results.ts";
import { band as bandColumn, figure, named, stationIn, twoDecimals } from "../tables/columns.ts";
import { DataTable } from "../tables/data-table.tsx";

const BANDS = [...BAND_START_HOURS.keys()];
const WHOLE_DAY = null;
const RANKED_STATIONS = 6;
const RANKED_FLOWS = 3;

const dayTypeName = (type: PlannedMove["dayType"]) => say(`deficit.${type}`);

function Ranking({ results, deficits, of }: SectionProps & { deficits: Map<string, number>; of: "lose" | "gain" }) {
  const sign = of === "lose" ? 1 : -1;
  const ranked = [...deficits].filter(([, deficit]) => sign * deficit > 0).sort(([, a], [, b]) => sign * (b - a));
  return (
    <div class={`ranking ${of}`}>
      <h4>{say(`deficit.${of}`)}</h4>
      {ranked.length === 0 && <p class="note">{say(`deficit.none.${of}`)}</p>}
      <Bars rows={ranked.slice(0, RANKED_STATIONS).map(([id, deficit]) => [results.nameOf(id), sign * deficit])} />
    </div>
  );
}

const Flows = ({ results: { flows, nameOf } }: SectionProps) => (
  <div class="ranking flows">
    <h4>{say("deficit.flows")}</h4>
    <Bars
      rows={flows
        .slice(0, RANKED_FLOWS)
        .map((flow) => [`${nameOf(flow.origin)} → ${nameOf(flow.destination)}`, flow.trips])}
    />
  </div>
);

const Plan = ({ results, plan }: SectionProps & { plan: readonly PlannedMove[] }) => (
  <Card title={say("plan.title")} note={say("plan.note")}>
    <DataTable<PlannedMove>
      csv="plan.csv"
      rows={plan}
      rankedBy={say("plan.bikes")}
      columns={[
        named(say("deficit.dayType"), (move) => move.dayType, dayTypeName),
        bandColumn,
        stationIn(results, (move) => move.origin, say("plan.from")),
        stationIn(results, (move) => move.destination, say("plan.to")),
        figure(say("plan.bikes"), (move) => move.bikes),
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

/** Trips within a district cancel out, which leaves the bikes that it loses to the others. */
function byDistrict(results: Results, deficits: ReadonlyMap<string, number>): Map<string, number> {
  const districts = new Map<string, number[]>();
  for (const [id, deficit] of deficits) {
    const district = results.districtOf(id);
    if (district) entry(districts, district, () => []).push(deficit);
  }
  // The sums are rounded. Otherwise deficits that cancel out would leave a tiny error, and a faint colour.
  return new Map([...districts].map(([district, all]) => [district, Number(sum(all, (each) => each).toFixed(6))]));
}

export function DeficitMap({ results }: SectionProps) {
  const plan = results.plan ?? [];
  const dayTypes = DAY_TYPES.filter((type) => results.days[type] > 0);
  const start = useMemo(() => busiestShift(plan), [results]);
  const ids = useMemo(() => new Set(results.rows("deficit-by-band").map((row) => String(row.station))), [results]);
  const isMapped = hasMap(results, ids);
  const [dayType, setDayType] = useState(start?.dayType ?? dayTypes[0]!);
  const [band, setBand] = useState(start?.band ?? WHOLE_DAY);

  // Every station stays on the map, so that it does not move from one choice to the next.
  const deficits = new Map(Array.from(ids, (id) => [id, 0]));
  for (const { station, byBand, wholeDay } of balancesOn(results, dayType)) {
    deficits.set(String(station), band === WHOLE_DAY ? wholeDay : (byBand[band] ?? 0));
  }
  const moves = plan.filter((move) => move.dayType === dayType && move.band === band);
  const bikes = sum(moves, (move) => move.bikes);
  const bikeKm = sum(moves, (move) => move.bikes * move.km);
  const planNote =
    band === WHOLE_DAY
      ? say("plan.chooseBand")
      : say("plan.summary", { moves: moves.length, bikes, bikeKm: format.amount(bikeKm) });
  const mapNote = say(isMapped ? "deficit.dots" : "deficit.noPlaces");

  return (
    <>
      <Card title={results.headed(say("deficit.title"))} note={plan.length > 0 ? `${mapNote} ${planNote}` : mapNote}>
        <div class="pickers">
          <Picker
            label={say("deficit.dayType")}
            options={dayTypes}
            value={dayType}
            nameOf={dayTypeName}
            onPick={setDayType}
          />
          <Picker
            label={say("deficit.band")}
            options={[WHOLE_DAY, ...BANDS]}
            value={band}
            nameOf={(each) => (each === WHOLE_DAY ? say("deficit.wholeDay") : format.band(each))}
            onPick={setBand}
          />
        </div>
        <div class={isMapped ? "mapped" : undefined}>
          <FigureMap
            results={results}
            label={say("deficit.label")}
            name={say("deficit.name")}
            stations={deficits}
            districts={byDistrict(results, deficits)}
            tone="both"
            format={(deficit) => say("deficit.perDay", { bikes: format.signed(deficit) })}
            flows={results.flows}
            moves={moves}
          />
          <div class="rankings">
            <Ranking results={results} deficits={deficits} of="lose" />
            <Ranking results={results} deficits={deficits} of="gain" />
            {results.flows.length > 0 && <Flows results={results} />}
          </div>
        </div>
      </Card>
      {plan.length > 0 && <Plan results={results} plan={plan} />}
    </>
  );
}
