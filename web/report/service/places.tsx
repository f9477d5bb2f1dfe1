import { useMemo, useState } from "preact/hooks";
import type { OutageKind, ServiceMinutes, StationLevel } from "../../../domain/service.ts";
import { byDistrict, type DistrictService, kindsIn, observedShare, shareOf } from "../../../sinks/report/service.ts";
import { format } from "../../language.ts";
import { FigureMap, hasMap } from "../charts/figure-map.tsx";
import { SeriesChart } from "../charts/series-chart.tsx";
import { Bars, Card, Picker } from "../controls.tsx";
import { figure, named, stationIn } from "../tables/columns.ts";
import { DataTable, FoldedTable } from "../tables/data-table.tsx";
import {
  COLOUR_OF,
  fromPercent,
  inPercent,
  lengthOf,
  type ServiceProps,
  say,
  shareColumns,
  stateName,
} from "./common.ts";

const RANKED_STATIONS = 12;

interface PlacesProps extends ServiceProps {
  readonly kind: OutageKind;
  readonly districts: readonly DistrictService[];
}

/** A station or district that was never observed has no share, so it is left off the map. */
function sharesBy<Row extends ServiceMinutes>(
  rows: readonly Row[],
  kind: OutageKind,
  keyOf: (row: Row) => string | null,
) {
  const shares = new Map<string, number>();
  for (const row of rows) {
    const [key, share] = [keyOf(row), shareOf(row[kind], row)];
    if (key !== null && share !== null) shares.set(key, share);
  }
  return shares;
}

/** Ranks by time and not by share. Otherwise a station that was observed for five minutes could come first. */
function Ranking({ results, service, kind }: PlacesProps) {
  const ranked = service.stations.filter((own) => own[kind] > 0).sort((a, b) => b[kind] - a[kind]);
  return (
    <div class="ranking" style={{ "--colour": COLOUR_OF[kind] }}>
      <h4>{say("where.ranking", { figure: say(`time.${kind}`).toLowerCase() })}</h4>
      {ranked.length === 0 && <p class="note">{say("where.never")}</p>}
      <Bars
        rows={ranked.slice(0, RANKED_STATIONS).map((own) => [results.nameOf(own.station), own[kind]])}
        write={lengthOf}
      />
    </div>
  );
}

function Districts({ service, kind, districts }: PlacesProps) {
  if (districts.every(({ district }) => district === null))
    return <Card title={say("districts.title")} note={say("districts.none")} />;
  const nameOf = ({ district }: DistrictService) => district ?? say("districts.unknown");
  const share = (own: DistrictService) => shareOf(own[kind], own);
  const name = say(`time.${kind}`);
  return (
    <Card title={`${say("districts.title")}: ${name.toLowerCase()}`} note={say("districts.note")}>
      <SeriesChart
        sideways
        label={say("districts.chart", { figure: name.toLowerCase() })}
        rows={districts.filter(({ observed }) => observed > 0).sort((a, b) => (share(b) ?? 0) - (share(a) ?? 0))}
        unit={say("shareUnit")}
        tick={nameOf}
        format={fromPercent}
        series={[{ name, colour: COLOUR_OF[kind], value: (own) => inPercent(share(own)) }]}
      />
      <FoldedTable<DistrictService>
        title={say("districts.table")}
        rows={districts}
        rankedBy={say("state.empty")}
        pageRows={24}
        columns={[
          named(say("district"), nameOf, String, "by name"),
          figure(say("stations"), (own) => own.stations),
          ...shareColumns(service),
          figure(say("observed"), (own) => observedShare(service, own.observed, own.stations), format.percent),
        ]}
      />
    </Card>
  );
}

export function Places({ results, service }: ServiceProps) {
  const [kind, setKind] = useState<OutageKind>("empty");
  const districts = useMemo(() => byDistrict(service, results.districtOf), [service]);
  const stations = sharesBy(service.stations, kind, (own) => own.station);
  const name = say(`time.${kind}`);
  const props = { results, service, kind, districts };
  return (
    <>
      <Card title={say("where.title")} note={say("where.note")}>
        <div class="pickers">
          <Picker label={say("state")} options={kindsIn(service)} value={kind} nameOf={stateName} onPick={setKind} />
        </div>
        <div class={hasMap(results, [...stations.keys()]) ? "mapped" : undefined}>
          <FigureMap
            results={results}
            label={say("where.map", { figure: name.toLowerCase() })}
            name={name}
            stations={stations}
            districts={sharesBy(districts, kind, (own) => own.district)}
            tone={kind === "empty" || kind === "closed" ? "short" : "over"}
            format={format.percent}
          />
          <div class="rankings">
            <Ranking {...props} />
          </div>
        </div>
        <DataTable<StationLevel>
          csv="tables/service.csv"
          rows={service.stations}
          rankedBy={say("state.empty")}
          pageRows={8}
          columns={[
            stationIn(results, (own) => own.station),
            ...shareColumns(service),
            figure(say("outages"), (own) => own.outages),
            figure(say("observed"), (own) => observedShare(service, own.observed), format.percent),
          ]}
        />
      </Card>
      <Districts {...props} />
    </>
  );
}
