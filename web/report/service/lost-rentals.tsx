import { FEWEST_BIKES_OF_A_VAN, type StationLevel } from "../../../domain/service.ts";
import { format } from "../../language.ts";
import { SeriesChart } from "../charts/series-chart.tsx";
import { Card } from "../controls.tsx";
import { figure, stationIn } from "../tables/columns.ts";
import { FoldedTable } from "../tables/data-table.tsx";
import { t } from "../words.ts";
import { COLOUR_OF, lengthOf, type ServiceProps, say } from "./common.ts";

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
