import { useState } from "preact/hooks";
import type { Alert } from "../../../domain/alert.ts";
import { Calendar, dateText } from "../../../domain/calendar.ts";
import { FEWEST_BIKES_OF_A_VAN, type StationLevel } from "../../../domain/service.ts";
import { timesIn } from "../../../messages/formats.ts";
import { emptyOrFull, kindsIn, type Pair, pairsOf, shareOf } from "../../../sinks/report/service.ts";
import { format, language } from "../../language.ts";
import { SeriesChart } from "../charts/series-chart.tsx";
import { Card, Nothing, Picker } from "../controls.tsx";
import { figure, named, stationIn } from "../tables/columns.ts";
import { DataTable, FoldedTable } from "../tables/data-table.tsx";
import { t } from "../words.ts";
import { COLOUR_OF, lengthOf, type ServiceProps, say, stateName } from "./common.ts";

export function Longest({ results, service }: ServiceProps) {
  const kinds = kindsIn(service).filter((kind) => service.longest.some((outage) => outage.kind === kind));
  const [kind, setKind] = useState(kinds[0]);
  if (!kind) return <Nothing>{say("longest.none")}</Nothing>;
  const [calendar, { time }] = [new Calendar(results.timeZone), timesIn(language, results.timeZone)];
  const moment = (timeMs: number) =>
    timeMs === Infinity
      ? say("longest.open")
      : `${format.date(dateText(calendar.at(timeMs).day), "short").replaceAll(" ", "\u00a0")}, ${time(timeMs)}`;
  return (
    <Card title={say("longest.title")} note={say("longest.note")}>
      <div class="pickers">
        <Picker label={say("state")} options={kinds} value={kind} nameOf={stateName} onPick={setKind} />
      </div>
      <DataTable<Alert>
        csv="outages.csv"
        rows={service.longest.filter((outage) => outage.kind === kind)}
        rankedBy={say("longest.length")}
        columns={[
          stationIn(results, (outage) => outage.station),
          named(say("longest.from"), (outage) => outage.startMs, moment),
          named(say("longest.to"), (outage) => outage.endMs ?? Infinity, moment),
          figure(say("longest.length"), (outage) => outage.minutes, lengthOf),
        ]}
      />
    </Card>
  );
}

export function Neighbours({ results, service }: ServiceProps) {
  const pairs = pairsOf(service).sort((a, b) => emptyOrFull(b) - emptyOrFull(a));
  if (pairs.length === 0) return <Nothing>{say("pairs.noPlaces")}</Nothing>;
  const ifObserved = (kind: "empty" | "full") => (pair: Pair) => (pair.observed > 0 ? pair[kind] : null);
  return (
    <Card title={say("pairs.title")} note={say("pairs.note")}>
      <DataTable<Pair>
        name={say("pairs.link")}
        rows={pairs}
        pageRows={10}
        columns={[
          stationIn(results, (pair) => pair.station),
          stationIn(results, (pair) => pair.neighbour, say("pairs.neighbour")),
          figure(say("pairs.empty"), ifObserved("empty"), lengthOf),
          figure(say("pairs.full"), ifObserved("full"), lengthOf),
          figure(say("pairs.share"), (pair) => shareOf(emptyOrFull(pair), pair), format.percent),
          figure(say("pairs.metres"), (pair) => pair.metres),
        ]}
      />
    </Card>
  );
}

const RANKED_STATIONS = 10;

const lostAt = ({ rentalsLost }: StationLevel) => Math.round(rentalsLost ?? 0);

export function LostRentals({ results, service }: ServiceProps) {
  const ranked = service.stations.filter((own) => lostAt(own) > 0).sort((a, b) => lostAt(b) - lostAt(a));
  const unknown = service.stations.filter(({ rentalsLost }) => rentalsLost === null).length;
  return (
    <>
      <div class="pair">
        <Card title={say("lost.title")} note={unknown > 0 && say("lost.unknown", { count: unknown })}>
          {ranked.length === 0 ? (
            <p class="note">{say("lost.none")}</p>
          ) : (
            <SeriesChart
              sideways
              label={say("lost.chart")}
              rows={ranked.slice(0, RANKED_STATIONS)}
              unit={say("lost")}
              tick={(own) => results.nameOf(own.station)}
              title={(own) => results.fullNameOf(own.station)}
              format={format.decimal}
              series={[{ name: say("lost"), colour: COLOUR_OF.empty, value: lostAt }]}
            />
          )}
        </Card>
        <Card title={say("lost.method")}>
          <ol class="limits">
            <li>{say("lost.step.seen", { bikes: FEWEST_BIKES_OF_A_VAN })}</li>
            <li>{say("lost.step.rate")}</li>
            <li>{say("lost.step.lost")}</li>
          </ol>
          <p class="note">{say("lost.caveat")}</p>
        </Card>
      </div>
      <FoldedTable<StationLevel>
        title={t("everyStation")}
        rows={service.stations}
        rankedBy={say("lost")}
        columns={[
          stationIn(results, (own) => own.station),
          figure(say("time.empty"), (own) => (own.observed > 0 ? own.empty : null), lengthOf),
          figure(say("lost.seen"), (own) => own.rentalsSeen),
          figure(say("lost"), (own) => (own.observed > 0 ? own.rentalsLost : null)),
        ]}
      />
    </>
  );
}
