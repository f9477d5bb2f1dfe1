import { counted, grouped, printable } from "../../common/safe-text.ts";
import { type BandRounds, type FleetRounds, figuresOf } from "../../vans/plan/routes/rounds.ts";
import { bandName } from "../../vans/plan/routes/words.ts";

/** What the vans get done in each band, and what stays unserved. */
export function describeRounds({ bands, fleet }: FleetRounds): string[] {
  if (bands.length === 0) return [];
  const figures = (band: BandRounds) => {
    const { stops, km, served, unserved } = figuresOf(band);
    return [grouped(band.rounds.length), grouped(stops), km.toFixed(1), grouped(served), grouped(unserved)];
  };
  return [
    "",
    row("", ["vans", "stops", "km", "served", "unserved"]),
    ...bands.map((band) => row(bandName(band), figures(band))),
    "",
    `Routes for up to ${counted(fleet.vans, "van")}, from and to station ${printable(fleet.depot)} within each band.`,
    "Served and unserved count bikes to pick up and bikes to leave. unserved.csv lists their stations.",
  ];
}

const row = (label: string, cells: readonly string[]): string =>
  label.padEnd(19) + cells.map((cell) => cell.padStart(10)).join("");
