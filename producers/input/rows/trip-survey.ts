import { HOUR_MS } from "../../../domain/calendar.ts";
import { BicistreamError } from "../../../domain/errors.ts";
import { entry } from "../../../domain/maps.ts";
import { middleOf, type Place, type Station } from "../../../domain/station.ts";
import { stationIdOf } from "../../../domain/station-id.ts";
import { grouped } from "../../../domain/text.ts";
import type { Columns } from "../layouts/layout.ts";
import { MOST_STATIONS } from "../limits.ts";
import type { Fields } from "../text/fields.ts";
import type { RecordSink } from "../text/records.ts";
import { DurationUnits } from "../values/duration-units.ts";
import { reasonOf } from "../values/fault.ts";
import type { Notation } from "../values/notation.ts";
import { labelOf, placeAt } from "./station.ts";
import { stationOf } from "./trip-row.ts";

export const ENDS = ["origin", "destination"] as const;
type End = (typeof ENDS)[number];

/** Of one station's rows. The middle of so many GPS fixes is within a few metres. */
const MOST_SAMPLES = 201;

interface Samples {
  readonly names: string[];
  readonly places: Place[];
}

/** What only a whole table of trips can tell. It is read through once for that, before any trip is counted. */
export class TripSurvey implements RecordSink {
  readonly units = new DurationUnits();
  /** Every station that a trip has, be it with no name and no place. */
  readonly stations = new Map<number, Station>();
  /** The earliest and the latest start, by the clock of the survey's calendar. */
  readonly starts = { firstMs: Infinity, lastMs: -Infinity, areInOrder: true };
  readonly #samples = new Map<number, Samples>();

  constructor(
    private readonly file: string,
    private readonly columns: Columns,
    private readonly notation: Notation,
  ) {}

  record(fields: Fields): void {
    const { columns, notation, starts } = this;
    try {
      const startMs = notation.instant(...columns.cell("start", fields));
      starts.areInOrder &&= startMs >= starts.lastMs - HOUR_MS;
      starts.firstMs = Math.min(starts.firstMs, startMs);
      starts.lastMs = Math.max(starts.lastMs, startMs);
      for (const end of ENDS) this.#sample(end, fields);
      const [duration, name] = columns.cell("duration", fields);
      const written = notation.decimal(duration, name);
      if (written === null) return;
      this.units.observe(name, written, (notation.instant(...columns.cell("end", fields)) - startMs) / 1000);
    } catch (thrown) {
      // A fault is for the reading proper to tell of. Anything else is thrown on.
      reasonOf(thrown);
    }
  }

  unreadable(): void {}

  /** For when every record has been seen. */
  settle(): this {
    this.units.settle(this.file);
    for (const [id, samples] of this.#samples) this.stations.set(id, stationFrom(id, samples));
    this.#samples.clear();
    return this;
  }

  #sample(end: End, fields: Fields): void {
    const id = stationOf(...this.columns.cell(end, fields));
    if (id === null) return;
    addSample(entry(this.#samples, id, noSamples), end, fields, this.columns);
    if (this.#samples.size <= MOST_STATIONS) return;
    const message = `${this.file}: one replay may hold at most ${grouped(MOST_STATIONS)} distinct stations.`;
    throw new BicistreamError("INPUT_LIMIT", message);
  }
}

const noSamples = (): Samples => ({ names: [], places: [] });

function addSample(samples: Samples, end: End, fields: Fields, columns: Columns): Samples {
  const { names, places } = samples;
  const cell = (part: "name" | "latitude" | "longitude") => columns.cell(`${end}_${part}`, fields)[0];
  const name = names.length < MOST_SAMPLES && labelOf(cell("name"));
  if (name) names.push(name === names[0] ? names[0] : name);
  const place = places.length < MOST_SAMPLES && placeAt(cell("latitude"), cell("longitude"));
  if (place) places.push(place);
  return samples;
}

function stationFrom(id: number, { names, places }: Samples): Station {
  const counts = new Map<string, number>();
  for (const name of names) counts.set(name, (counts.get(name) ?? 0) + 1);
  const [name = null] = [...counts].sort(([a, x], [b, y]) => y - x || (a < b ? -1 : 1))[0] ?? [];
  return { id: String(stationIdOf(id)), name, number: null, place: middleOf(places), district: null, capacity: null };
}

/** What one row says of a station, for those that come after the survey, as in a file that grows. */
export const stationInRow = (id: number, end: End, fields: Fields, columns: Columns): Station =>
  stationFrom(id, addSample(noSamples(), end, fields, columns));
