import { createHash } from "node:crypto";
import { BicistreamError } from "../../domain/errors.ts";
import type { Row } from "../../domain/row.ts";
import { namesOf, type ReplayRecord } from "../../schemas/control.ts";
import type { InputFile } from "../input/input.ts";
import { Sequencer } from "../replay/sequencer.ts";

/** A replay is identified by its files' decompressed content, whatever their names, order and containers. */
export interface Identity {
  readonly id: string;
  readonly beganMs: number;
  readonly files: readonly { readonly source: InputFile; readonly sha256: string }[];
}

/** Reads every file to its end, so a broken download fails here, before anything is published. */
export async function identify(sources: readonly InputFile[], signal?: AbortSignal): Promise<Identity> {
  const files = [];
  for (const source of sources) {
    const hash = createHash("sha256");
    for await (const chunk of source.bytes()) {
      signal?.throwIfAborted();
      hash.update(chunk);
    }
    files.push({ source, sha256: hash.digest("hex") });
  }
  const hashes = files.map(({ sha256 }) => sha256).sort();
  return { id: createHash("sha256").update(hashes.join()).digest("hex").slice(0, 16), files, beganMs: Date.now() };
}

/** The replay's current record, or a new record. Refuses files that must not join the other replays. */
export function recordOf(
  { id, files, beganMs }: Identity,
  replays: readonly ReplayRecord[],
  simulated: boolean,
): ReplayRecord {
  const known = replays.find((replay) => replay.id === id);
  for (const other of replays.filter((replay) => replay.id !== id && replay.published > 0)) {
    if (other.simulated !== simulated && !known?.published) {
      const [theirs, ours] = simulated ? ["real", "simulated"] : ["simulated", "real"];
      const message = `The pipeline holds ${theirs} data (${namesOf(other)}), and these files are ${ours}; use another --name.`;
      throw new BicistreamError("INPUT_MIXED", message);
    }
    const shared = files.find(({ sha256 }) => other.files.some((file) => file.sha256 === sha256));
    if (!shared) continue;
    const cure = other.ended ? "leave it out" : "run that one again to finish it";
    const message = `${shared.source.name} belongs to an earlier replay (of ${namesOf(other)}) and would count twice; ${cure}, or use another --name.`;
    throw new BicistreamError("INPUT_REPLAYED", message);
  }
  if (known && (!known.ended || known.starts) && known.order > Sequencer.ORDER) {
    throw new BicistreamError("PIPELINE_MISMATCH", "A newer bicistream began this replay; finish it with that one.");
  }
  const named = files.map(({ source, sha256 }) => ({ name: source.name, sha256 }));
  return (
    known ?? {
      kind: "replay",
      id,
      order: Sequencer.ORDER,
      files: named,
      simulated,
      beganMs,
      published: 0,
      hours: [],
      starts: null,
      unsealed: 0,
      sent: false,
      ended: false,
    }
  );
}

/**
 * The sources as the replay was begun with them: in the same order, since the order of its facts depends on it, and with
 * the pipeline's key for riders.
 */
export const sourcesOf = ({ files }: Identity, record: ReplayRecord, userKey: string | null | undefined): InputFile[] =>
  record.files.map((file) => {
    const same = files.filter(({ sha256 }) => sha256 === file.sha256);
    const { source } = same.find(({ source }) => source.name === file.name) ?? same[0]!;
    async function* rows() {
      for await (const batch of source.rows({ userKey, nowMs: record.beganMs ?? Infinity }))
        yield record.order === 1 ? { ...batch, rows: batch.rows.filter(isOfOrder1) } : batch;
    }
    return { ...source, rows };
  });

/** In order 1, a station's place was never corrected by later rows. Only such corrections come with their own time. */
const isOfOrder1 = (row: Row) => row.kind !== "station" || row.timeMs === undefined;
