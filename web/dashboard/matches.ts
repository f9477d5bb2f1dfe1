import { plain } from "../../common/safe-text.ts";
import type { Station } from "../../domain/station.ts";
import { stationNameIn } from "../../messages/data/index.ts";
import { language } from "../language.ts";

/** The stations that match, best first. The number on the street sign ranks above the id, because people see it. */
export function matches(stations: Iterable<Station>, typed: string): Station[] {
  const query = plain(typed);
  if (query === "") return [];
  const words = query.split(" ");
  const ranked = [...stations].map((station) => {
    const name = plain(stationNameIn(language, station.id, station.name));
    const number = plain(station.number ?? "");
    const tests = [
      number === query,
      plain(station.id) === query,
      name.startsWith(query),
      number.startsWith(query),
      words.every((word) => `${number} ${name}`.includes(word)),
    ];
    return { station, rank: tests.indexOf(true) };
  });
  return ranked
    .filter(({ rank }) => rank >= 0)
    .sort((a, b) => a.rank - b.rank)
    .map(({ station }) => station);
}
