/**
 * A pipeline's alert levels and station list, as bookmarks in `NAME.control`. The last record of each id counts.
 *
 * Each level has its own record, so that two stages that change different levels do not undo each other. A station list
 * can exceed Kafka's message size, so it is compressed and cut into pieces. Its own record comes after the pieces and
 * names them, so a stage that dies on the way changes nothing.
 */

import { randomUUID } from "node:crypto";
import { deflateSync, inflateSync } from "node:zlib";
import { type AlertLevels, DEFAULT_LEVELS } from "../domain/alert.ts";
import type { StationList } from "../domain/station.ts";
import { bookmark } from "../schemas/control.ts";
import type { ControlLog } from "./control-log.ts";

const STATIONS = "choices/stations";
const levelId = (name: string) => `choices/levels/${name}`;
const PIECE_LENGTH = 100_000;

interface ListRecord {
  readonly files: readonly string[];
  /** The ids of the records that hold the pieces. No two lists share one. */
  readonly pieces: readonly string[];
}

export interface SavedChoices {
  /** Only the levels that some stage was given. */
  readonly levels: Partial<AlertLevels>;
  /** Null if no stage was given a list, or if Kafka has lost a piece of it. */
  readonly stations: (ListRecord & { read(): StationList }) | null;
}

export async function savedChoices(control: ControlLog): Promise<SavedChoices> {
  const last = new Map((await control.declared("bookmark")).map(({ id, json }) => [id, json]));
  const has = (id: string) => (last.get(id) ?? "null") !== "null";
  const valueAt = (id: string) => JSON.parse(last.get(id) ?? "null");
  const names = Object.keys(DEFAULT_LEVELS).filter((name) => has(levelId(name)));
  const levels = Object.fromEntries(names.map((name) => [name, valueAt(levelId(name))]));
  const list: ListRecord | null = valueAt(STATIONS);
  if (!list?.pieces.every(has)) return { levels, stations: null };
  const content = () => JSON.parse(String(inflateSync(Buffer.from(list.pieces.map(valueAt).join(""), "base64"))));
  return { levels, stations: { ...list, read: () => ({ files: list.files, content: content() }) } };
}

export const saveLevels = (control: ControlLog, levels: Partial<AlertLevels>): Promise<void> =>
  control.declare(...Object.entries(levels).map(([name, level]) => bookmark(levelId(name), level)));

/** Saves the list, and then empties the pieces of the one that it replaces, so that compaction frees their space. */
export async function saveStations(control: ControlLog, list: StationList, replaced: ListRecord | null): Promise<void> {
  const text = deflateSync(JSON.stringify(list.content)).toString("base64");
  const id = randomUUID();
  const pieces: string[] = [];
  for (let at = 0; at < text.length; at += PIECE_LENGTH) {
    const piece = `${STATIONS}/${id}/${pieces.length}`;
    await control.declare(bookmark(piece, text.slice(at, at + PIECE_LENGTH)));
    pieces.push(piece);
  }
  const emptied = replaced?.pieces.map((piece) => bookmark(piece, null)) ?? [];
  await control.declare(bookmark(STATIONS, { files: list.files, pieces } satisfies ListRecord), ...emptied);
}
