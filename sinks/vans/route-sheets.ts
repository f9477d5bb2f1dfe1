import { type BandRounds, type FleetRounds, figuresOf, type RoundStop } from "../../dispatch/routes/rounds.ts";
import { bandName, clockText, whatToDo } from "../../dispatch/routes/words.ts";
import { bandHours } from "../../domain/calendar.ts";
import { type Stations, stationLabel } from "../../domain/station.ts";
import { counted, grouped } from "../../domain/text.ts";
import { type Html, html } from "../report/html.ts";

/** The report's section for drivers. A band's sheets are printed when it is open, each on a page of its own. */
export function routeSheets({ bands, fleet }: FleetRounds, stations: Stations): Html {
  const first = bands.find(({ rounds }) => rounds.length > 0);
  const bandSheets = (band: BandRounds) => {
    const { km, served, unserved } = figuresOf(band);
    const left = band.unserved.map(
      ({ station, bikes }) => `${nameOf(stations, station)}: ${whatToDo(bikes).toLowerCase()}`,
    );
    return html`<details class="sheets"${band === first && html` open`}>
<summary><strong>${bandName(band)}</strong>: ${counted(band.rounds.length, "van")}, ${km.toFixed(1)} km, ${counted(served, "bike")} picked up or left, ${grouped(unserved)} unserved</summary>
${band.rounds.map((round, van) => sheet(band, van, round, stations))}
${left.length > 0 && html`<div class="card"><h3>Unserved, ${bandName(band)}</h3><p class="note">${left.join(" · ")}</p></div>`}
</details>`;
  };
  return html`<section id="van-routes">
<h2>Which way should each van go?</h2>
<p class="lead">Routes for up to ${counted(fleet.vans, "van")} of ${counted(fleet.capacity, "bike")}, from and back to ${nameOf(stations, fleet.depot)}. Open a band and print the report: each van gets a page.</p>
${bands.map(bandSheets)}
${bands.length === 0 && html`<p class="nothing">There is nothing to move.</p>`}
</section>`;
}

function sheet(band: BandRounds, van: number, round: readonly RoundStop[], stations: Stations): Html {
  const [opens] = bandHours(band.band);
  const rows = round.map(({ station, bikes, load, seconds, km }, stop) => {
    const isDepot = stop === 0 || stop === round.length - 1;
    const time = clockText(60 * opens + Math.round(seconds / 60));
    const cells = [
      time,
      `${isDepot ? "Depot: " : ""}${nameOf(stations, station)}`,
      whatToDo(bikes),
      String(load),
      km.toFixed(1),
    ];
    return html`<tr><th scope="row">${String(stop)}</th>${cells.map((cell) => html`<td>${cell}</td>`)}<td>☐</td></tr>\n`;
  });
  const headings = ["Stop", "Time", "Station", "Task", "In the van", "km", "Done"];
  return html`<div class="card sheet">
<h3>Van ${String(van + 1)}, ${bandName(band)}</h3>
<div class="scroll"><table>
<thead><tr>${headings.map((heading) => html`<th scope="col">${heading}</th>`)}</tr></thead>
<tbody>${rows}</tbody>
</table></div>
</div>`;
}

/** A driver looks for the number on the street sign, which is not the id. */
function nameOf(stations: Stations, id: string): string {
  const number = stations.get(id)?.number;
  return `${stationLabel(stations, id)}${number ? ` (no. ${number})` : ""}`;
}
