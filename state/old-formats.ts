/** Converts a store of version 1, which came with pipeline format 2. Nothing else in `state/` knows of it. */
import { convertedPlace, type Format2Place } from "../control/old-formats.ts";
import { HOUR_MS } from "../domain/calendar.ts";
import { type Filters, keepsDate } from "../domain/filters.ts";
import { safeRejection } from "../domain/row.ts";
import type { StoredAlerts } from "./alert-day.ts";
import { HEAD_FORMAT, type Head, readHead, writeHead } from "./head.ts";
import { DAY_ALERTS, ServiceSums, type StoredDayAlerts } from "./stock/day-alerts.ts";
import type { SavedStock } from "./stock/stock-history.ts";
import type { Store } from "./store/store.ts";
import { isPoll } from "./stream-clock.ts";
import type { KeptRejection } from "./totals.ts";

/** The store's head, after its conversion if it needs one. The next checkpoint commits all of the conversion at once. */
export function convertedHead(store: Store, filters: Filters): Head | undefined {
  const old = readHead(store);
  if (!old || old.format === HEAD_FORMAT) return old;
  const rewrite = <Old>(key: string, convert: (data: Old) => unknown) => {
    const unit = store.read(key);
    if (unit) store.write(key, { ...unit, data: convert(unit.data as Old) }, { compress: true });
  };
  for (const { day } of old.trips.days) {
    rewrite(`trips/${day}`, ({ hours, users }: { hours: number[]; users: unknown }) => ({
      periods: [["day", day], ...hours.map((startMs) => ["hour", startMs / HOUR_MS])],
      users,
    }));
    rewrite(`trip-alerts/${day}`, convertedAlerts);
  }
  for (const { day } of old.stock.days) {
    rewrite(`stock-alerts/${day}`, (unit: StoredDayAlerts) => ({ ...unit, alerts: convertedAlerts(unit.alerts) }));
  }
  for (const page of old.rejections.pageVersions.keys())
    rewrite(`rejections/${page}`, (rejections: KeptRejection[]) => rejections.map(safeRejection));

  const places = old.bookmarks.panes as Format2Place[] | undefined;
  const polls = old.clock.ticks.flatMap(([, tick]) => (isPoll(tick) ? [tick.streamMs] : []));
  const head: Head = {
    ...old,
    format: HEAD_FORMAT,
    // A sink added `format1To` to the offsets of the panes topic.
    finished: old.finished.map(([partition, offset]) => [partition, offset - (places?.[partition]?.format1To ?? 0)]),
    // Without its last publications, a sink compares its results with the topics.
    bookmarks: {
      ...old.bookmarks,
      panes: places?.map(convertedPlace),
      published: undefined,
      "published for the registry": undefined,
    },
    clock: { ...old.clock, polledMs: Math.max(0, ...polls) },
    rejections: { ...old.rejections, first: old.rejections.first && safeRejection(old.rejections.first) },
    stock: convertedStock(old.stock, store, filters),
  };
  writeHead(store, head);
  return head;
}

/** Version 1 kept neither an alert's first peak, nor when the alert appeared. */
function convertedAlerts({ current, withdrawn }: StoredAlerts): unknown {
  return {
    current: current.map((row) => [...row, row[6], 1]),
    withdrawn: withdrawn.map((row) => [...row, row[6], 1, row[0]]),
  };
}

/** Version 1 had no area, kept the readings of every date, and summed outages in whole minutes. */
function convertedStock(old: SavedStock, store: Store, filters: Filters): SavedStock {
  const sums = new ServiceSums();
  for (const { day } of old.days) {
    if (keepsDate(filters, day)) sums.add(DAY_ALERTS.load(store.read(`stock-alerts/${day}`) as never, day), 1);
    else {
      for (const kind of ["readings", "stock-hours", "stock-alerts", "stock-service", "forecasters"])
        store.remove(`${kind}/${day}`);
    }
  }
  const days = old.days.filter(({ day }) => keepsDate(filters, day)).map((day) => ({ ...day, outdated: true }));
  const forecastsSavedThrough = days.length < old.days.length ? null : old.forecastsSavedThrough;
  return { ...old, days, forecastsSavedThrough, service: sums.save(), area: null, voidedHours: [] };
}
