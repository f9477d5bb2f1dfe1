/** A watcher's places, as `NAME.control` keeps them. */
import type { PipelineInput } from "../../control/pipeline.ts";
import { PartitionReader } from "../../kafka/partition-reader.ts";
import { type BookmarkRecord, bookmark, controlReader } from "../../schemas/control.ts";
import { Unreadable } from "../../schemas/reader.ts";
import { type PlaceChanges, Places } from "../follow/places.ts";

/** Reads the places as they were last committed. */
export async function placesIn({ link, control }: PipelineInput): Promise<Places> {
  const values = controlReader();
  values.learn(await control.schemas());
  const kept = new Map<string, string>();
  for await (const records of new PartitionReader(link, control.topic, 0, 0).toEnd()) {
    for (const { value } of records) {
      const record = values.read(value);
      if (!(record instanceof Unreadable) && record.kind === "bookmark") kept.set(record.id, record.json);
    }
  }
  return new Places(Array.from(kept, ([name, json]) => [name, JSON.parse(json)]));
}

export const bookmarksOf = (changes: PlaceChanges): BookmarkRecord[] =>
  Array.from(changes, ([id, value]) => bookmark(id, value));
