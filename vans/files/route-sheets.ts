import { bandHours, clockText } from "../../domain/calendar.ts";
import { DEFAULT_LANGUAGE, type Language } from "../../domain/language.ts";
import type { Stations } from "../../domain/station.ts";
import { stationNameIn } from "../../messages/data/index.ts";
import { capital, formatsIn } from "../../messages/formats.ts";
import { summaryMessages, vanPageMessages } from "../../messages/index.ts";
import { type Html, html } from "../../sinks/report/html.ts";
import { type BandRounds, type FleetRounds, figuresOf, type RoundStop } from "../plan/routes/rounds.ts";

function wordsFor(stations: Stations, language: Language) {
  const [t, format] = [vanPageMessages(language), formatsIn(language)];
  return {
    t,
    format,
    bandName: ({ dayType, band }: BandRounds) => t("sheets.band", { dayType, band: format.band(band) }),
    whatToDo: (bikes: number) =>
      t(bikes === 0 ? "sheets.noTask" : bikes > 0 ? "sheets.pickUp" : "sheets.leave", { count: Math.abs(bikes) }),
    /** A driver looks for the number on the street sign, which is not the id. */
    nameOf(id: string) {
      const { name, number } = stations.get(id) ?? {};
      const station = stationNameIn(language, id, name);
      return number ? t("sheets.numbered", { station, number }) : station;
    },
  };
}

/** The report's section for drivers. A band's sheets are printed when it is open, each on a page of its own. */
export function routeSheets(
  { bands, fleet }: FleetRounds,
  stations: Stations,
  language = DEFAULT_LANGUAGE,
  filters: readonly string[] = [],
): Html {
  const words = wordsFor(stations, language);
  const { t, format, bandName, whatToDo, nameOf } = words;
  // A sheet is printed without the top of the report.
  const filtered = filters.length > 0 && summaryMessages(language)("about.filters", { filters: filters.join("; ") });
  const first = bands.find(({ rounds }) => rounds.length > 0);
  const bandSheets = (band: BandRounds) => {
    const { km, served, unserved } = figuresOf(band);
    const summary = t("sheets.summary", { vans: band.rounds.length, km: format.decimal(km, 1), served, unserved });
    const left = band.unserved.map(({ station, bikes }) => `${nameOf(station)}: ${whatToDo(bikes).toLowerCase()}`);
    return html`<details class="sheets"${band === first && html` open`}>
<summary><strong>${capital(bandName(band))}</strong>: ${summary}</summary>
${band.rounds.map((round, van) => sheet(band, van, round, words, filtered))}
${left.length > 0 && html`<div class="card"><h3>${t("sheets.unserved", { band: bandName(band) })}</h3><p class="note">${left.join(" · ")}</p></div>`}
</details>`;
  };
  return html`<section id="van-routes">
<h2>${t("sheets.heading")}</h2>
<p class="lead">${t("sheets.lead", { vans: fleet.vans, bikes: fleet.capacity, depot: nameOf(fleet.depot) })}</p>
${bands.map(bandSheets)}
${bands.length === 0 && html`<p class="nothing">${t("sheets.nothing")}</p>`}
</section>`;
}

function sheet(
  band: BandRounds,
  van: number,
  round: readonly RoundStop[],
  words: ReturnType<typeof wordsFor>,
  filtered: string | false,
): Html {
  const { t, format, bandName, whatToDo, nameOf } = words;
  const [opens] = bandHours(band.band);
  const rows = round.map(({ station, bikes, load, seconds, km }, stop) => {
    const isDepot = stop === 0 || stop === round.length - 1;
    const cells = [
      clockText(60 * opens + Math.round(seconds / 60)),
      isDepot ? t("sheets.depot", { station: nameOf(station) }) : nameOf(station),
      whatToDo(bikes),
      String(load),
      format.decimal(km, 1),
    ];
    return html`<tr><th scope="row">${String(stop)}</th>${cells.map((cell) => html`<td>${cell}</td>`)}<td>☐</td></tr>\n`;
  });
  const headings = ["stop", "time", "station", "task", "load", "km", "done"] as const;
  const title = t("sheets.title", { van: van + 1, band: bandName(band) });
  return html`<div class="card van-sheet">
<h3>${title}</h3>
${filtered && html`<p class="note">${filtered}</p>`}
<div class="scroll" role="region" aria-label="${title}" tabindex="0"><table>
<thead><tr>${headings.map((heading) => html`<th scope="col">${t(`sheets.${heading}`)}</th>`)}</tr></thead>
<tbody>${rows}</tbody>
</table></div>
</div>`;
}
