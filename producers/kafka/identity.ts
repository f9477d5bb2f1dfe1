/** A replay is identified by its files' decompressed content, whatever their names, order and containers. */
import { createHash } from "node:crypto";
import { unreplaced } from "../../control/replacements.ts";
import { BicistreamError } from "../../domain/errors.ts";
import { namesOf, type ReplayRecord } from "../../schemas/control.ts";
import type { InputFile } from "../input/input.ts";

export interface HashedFile {
  readonly source: InputFile;
  readonly sha256: string;
}

/** Reads every file to its end, so a broken download fails here, before anything is published. */
export async function hashed(sources: readonly InputFile[], signal?: AbortSignal): Promise<HashedFile[]> {
  const files = [];
  for (const source of sources) {
    const hash = createHash("sha256");
    for await (const chunk of source.bytes()) {
      signal?.throwIfAborted();
      hash.update(chunk);
    }
    files.push({ source, sha256: hash.digest("hex") });
  }
  return files;
}

export function idOf(files: readonly HashedFile[]): string {
  const hashes = files.map(({ sha256 }) => sha256).sort();
  return createHash("sha256").update(hashes.join()).digest("hex").slice(0, 16);
}

export const isIn = ({ files }: Pick<ReplayRecord, "files">, { sha256 }: { sha256: string }): boolean =>
  files.some((file) => file.sha256 === sha256);

/** The newest of these replays that has ended, and holds one of the files. */
export const lastHolding = (files: readonly HashedFile[], replays: readonly ReplayRecord[]) =>
  replays.findLast((replay) => replay.ended && files.some((file) => isIn(replay, file)));

export interface SortedFiles {
  /** The replays that no sent replacement has replaced. */
  readonly standing: readonly ReplayRecord[];
  /** Those of them of which every file was given. */
  readonly known: readonly ReplayRecord[];
  /** The files for a new replay. */
  readonly fresh: readonly HashedFile[];
}

/**
 * Finds which replays the files belong to. With `replace`, a file is new unless all of its replay was given, and is
 * read with the same options as then.
 */
export function sortFiles(
  files: readonly HashedFile[],
  replays: readonly ReplayRecord[],
  { replace, readWith }: { replace?: boolean | undefined; readWith: string },
): SortedFiles {
  const standing = unreplaced(replays, ({ sent }) => sent);
  const isGiven = (replay: ReplayRecord) =>
    replay.files.every((file) => files.some(({ sha256 }) => sha256 === file.sha256));
  // An earlier release did not record its options. Its replay is read again only if it is given alone, with some.
  const isReadAlike = (replay: ReplayRecord) =>
    (replay.readWith ?? (files.length > replay.files.length ? readWith : "{}")) === readWith;
  // An unfinished replacement and the replay that it will replace may have the same files.
  const known = (replace ? unreplaced(replays, () => true) : unreplaced(standing, isGiven)).filter(
    (replay) => isGiven(replay) && (!replace || isReadAlike(replay)),
  );
  const others = files.filter((file) => !known.some((replay) => isIn(replay, file)));
  if (replace) return { standing, known, fresh: others };

  for (const file of others) {
    const owner = standing.findLast((replay) => replay.published > 0 && isIn(replay, file));
    if (!owner || owner.ended) continue;
    const message = `${file.source.name} belongs to an unfinished replay (of ${namesOf(owner)}); run that one again to finish it, or give --replace.`;
    throw new BicistreamError("INPUT_REPLAYED", message);
  }
  const fresh = others.filter((file) => !replays.some((replay) => replay.published > 0 && isIn(replay, file)));
  if (fresh.length + known.length === 0 && !lastHolding(files, standing)) {
    const message = `The replay of ${files[0]?.source.name} has been replaced; give --replace to bring it back.`;
    throw new BicistreamError("INPUT_REPLAYED", message);
  }
  return { standing, known, fresh };
}

/**
 * The sources as the replay was begun with them: in the same order, since the order of its facts depends on it, and with
 * the pipeline's key for riders.
 */
export const sourcesOf = (
  files: readonly HashedFile[],
  record: ReplayRecord,
  userKey: string | null | undefined,
): InputFile[] =>
  record.files.map((file) => {
    const same = files.filter(({ sha256 }) => sha256 === file.sha256);
    const { source } = same.find(({ source }) => source.name === file.name) ?? same[0]!;
    return { ...source, rows: () => source.rows({ userKey, nowMs: record.beganMs ?? Infinity }) };
  });
