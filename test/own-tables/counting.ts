import { compile } from "../../analyses/own/compile.ts";
import { stationKey } from "../../domain/station.ts";
import { Processor } from "../../processors/processor.ts";
import { encodeEmission, paneReader } from "../../schemas/panes.ts";
import { calendar, factsOf, lastTick, newTotals, settingsWith, tick } from "../support/core.ts";

const keyOf = (id) => (id === null ? null : stationKey(id));

/** Counts trips for these definitions in several emissions, each of which goes through the panes' codec. */
export function countFor(definitions, trips) {
  const ownTables = definitions.map(compile);
  const totals = newTotals({ settings: { ...settingsWith(), ownTables }, cacheBytes: 2 ** 30 });
  const processor = new Processor(totals.settings, calendar);
  const rows = trips.flatMap((trip, i) => [
    { ...trip, origin: keyOf(trip.origin), destination: keyOf(trip.destination) },
    ...(i % 97 === 96 ? [tick(0, { closesAll: true })] : []),
  ]);
  const reader = paneReader();
  for (const [offset, event] of factsOf([...rows, lastTick()]).entries()) {
    const panes = processor.handle(event);
    if (!panes) continue;
    const values = Array.from(encodeEmission({ partition: 0, offset, panes }), (bytes) => Buffer.from(bytes));
    totals.fold({ partition: 0, offset, panes: values.map((value) => reader.read(value).pane) });
  }
  return { totals, tables: ownTables.map((own) => totals.table(own)) };
}
