import { type Stations, stationLabel } from "../../domain/station.ts";
import { csvOf } from "../../sinks/files/csv.ts";
import type { ResultFile } from "../../sinks/folder/result-folder.ts";
import { html } from "../../sinks/report/html.ts";
import { type BandRounds, bandName, type RoundStop, whatToDo } from "../plan/routes/rounds.ts";

/** `routes.csv`, `unserved.csv`, and a GPX file for each van that has work. */
export function routeFiles(bands: readonly BandRounds[], stations: Stations): ResultFile[] {
  const vans = Math.max(0, ...bands.map(({ rounds }) => rounds.length));
  return [
    { name: "routes.csv", content: () => routesCsv(bands) },
    { name: "unserved.csv", content: () => unservedCsv(bands) },
    ...Array.from({ length: vans }, (_, van) => ({
      name: `routes/van-${van + 1}.gpx`,
      content: () => gpx(bands, van, stations),
    })),
  ];
}

const routesCsv = (bands: readonly BandRounds[]): Buffer =>
  csvOf(
    "day_type,band,van,stop,station,bikes,load,minutes,km",
    bands.flatMap(({ dayType, band, rounds }) =>
      rounds.flatMap((round, van) =>
        round.map(({ station, bikes, load, seconds, km }, stop) => {
          const minutes = (seconds / 60).toFixed(1);
          return [dayType, band, van + 1, stop, station, bikes, load, minutes, km.toFixed(3)];
        }),
      ),
    ),
  );

const unservedCsv = (bands: readonly BandRounds[]): Buffer =>
  csvOf(
    "day_type,band,station,bikes",
    bands.flatMap(({ dayType, band, unserved }) =>
      unserved.map(({ station, bikes }) => [dayType, band, station, bikes]),
    ),
  );

/** GPX 1.1, with a route for each band. Text is escaped for XML just as for HTML. */
function gpx(bands: readonly BandRounds[], van: number, stations: Stations): string {
  const point = (stop: RoundStop, index: number) => {
    const place = stations.get(stop.station)?.place;
    if (!place) return false;
    return html`    <rtept lat="${place.latitude.toFixed(6)}" lon="${place.longitude.toFixed(6)}">
      <name>${`${index}. ${stationLabel(stations, stop.station)}`}</name>
      <desc>${`${whatToDo(stop.bikes)}. In the van afterwards: ${stop.load}.`}</desc>
    </rtept>
`;
  };
  const routes = bands.map((band) => {
    const round = band.rounds[van];
    if (!round) return false;
    return html`  <rte>
    <name>${`Van ${van + 1}, ${bandName(band)}`}</name>
${round.map(point)}  </rte>
`;
  });
  const document = html`<?xml version="1.0" encoding="UTF-8"?>
<gpx version="1.1" creator="bicistream" xmlns="http://www.topografix.com/GPX/1/1">
${routes}</gpx>
`;
  // XML forbids these two characters even when they are escaped.
  return document.markup.replace(/[\ufffe\uffff]/g, "\ufffd");
}
