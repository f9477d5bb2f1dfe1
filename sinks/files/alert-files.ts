/** The files that list the alerts of all days. They grow without end, so they are written in parts. */
import { csvCell } from "../../common/safe-text.ts";
import type { Totals } from "../../state/totals.ts";
import type { ResultFile } from "../folder/result-folder.ts";
import { alertResult } from "../results.ts";

function* alerts({ trips, calendar }: Totals): Generator<string> {
  yield "opened,station,kind,cleared,peak\n";
  for (const { day } of trips.days) {
    yield trips
      .alertsOn(day)
      .map((alert) => alertResult(alert, calendar))
      .map(
        ({ opened, station, kind, cleared, peak }) =>
          `${opened},${csvCell(station)},${kind},${cleared ?? ""},${peak}\n`,
      )
      .join("");
  }
}

function* outages({ stock, calendar }: Totals): Generator<string> {
  yield "station,from,state,to,minutes\n";
  for (const some of stock.outages()) {
    const station = csvCell(some[0]?.station ?? "");
    yield some
      .map((outage) => alertResult(outage, calendar))
      .map(({ opened, kind, cleared, minutes }) => `${station},${opened},${kind},${cleared ?? ""},${minutes}\n`)
      .join("");
  }
}

/** The alert files that have changed since this version of the totals. */
export function alertFiles(totals: Totals, since: number): ResultFile[] {
  const { trips, stock } = totals;
  const tripsChanged = since === 0 || trips.days.some(({ version }) => version > since);
  return [
    ...(tripsChanged ? [{ name: "alerts.csv", content: () => alerts(totals) }] : []),
    ...(stock.readingCount > 0 && stock.version > since
      ? [{ name: "outages.csv", content: () => outages(totals) }]
      : []),
  ];
}
