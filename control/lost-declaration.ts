/**
 * A processor may declare its settings long after the pipeline was made, so that record can be lost when the control
 * topic loses its tail. The key of every seal in the panes holds a hash of the settings. A processor whose settings
 * have the same hash can therefore safely declare them again.
 */
import { createHash } from "node:crypto";
import { partsOf } from "../analyses/own/differences.ts";
import { setFilters } from "../domain/filters.ts";
import type { Link } from "../kafka/link.ts";
import { partitionsOf } from "../kafka/offsets.ts";
import type { Topic } from "../kafka/outbox.ts";
import { PartitionReader } from "../kafka/partition-reader.ts";
import type { SettingsRecord } from "../schemas/control.ts";

const PREFIX = "seal/";

export function sealKeyOf({ inputId, settings }: Pick<SettingsRecord, "inputId" | "settings">): string {
  const filters = setFilters(settings.filters);
  const own = (settings.ownTables ?? []).map((table) => [table.name, partsOf(table)]);
  const hash = createHash("sha256").update(JSON.stringify([inputId, filters, settings.analyses, ...own]));
  return PREFIX + hash.digest("hex").slice(0, 16);
}

/** The key of the first seal in the panes. Null if there is none, or if format 1's panes come before it. */
export async function storedSealKey(link: Link, panes: Topic): Promise<string | null> {
  for (const partition of partitionsOf(panes)) {
    for await (const records of new PartitionReader(link, panes.name, partition, 0).toEnd()) {
      const key = records.find(({ key }) => key?.startsWith(PREFIX) || /^\d+$/.test(key ?? ""))?.key;
      if (key) return key.startsWith(PREFIX) ? key : null;
    }
  }
  return null;
}
