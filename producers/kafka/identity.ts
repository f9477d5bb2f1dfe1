import { createHash } from "node:crypto";
import { BicistreamError } from "../../domain/errors.ts";
import type { ReplayRecord } from "../../schemas/control.ts";
import type { Source } from "../input/input.ts";
import { Sequencer } from "../replay/sequencer.ts";

/** A replay is identified by its files' decompressed content, whatever their names, order and containers. */
export interface Identity {
  readonly id: string;
  readonly files: readonly { readonly source: Source; readonly sha256: string }[];
}

/** Reads every file to its end, so a broken download fails here, before anything is published. */
export async function identify(sources: readonly Source[], signal?: AbortSignal): Promise<Identity> {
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
  return { id: createHash("sha256").update(hashes.join()).digest("hex").slice(0, 16), files };
}

/** The replay's current record, or a new record. Refuses a file from which another replay has published facts. */
export function recordOf({ id, files }: Identity, replays: readonly ReplayRecord[], simulated: boolean): ReplayRecord {
  for (const other of replays.filter((replay) => replay.id !== id && replay.published > 0)) {
    const shared = files.find(({ sha256 }) => other.files.some((file) => file.sha256 === sha256));
    if (!shared) continue;
    const names = other.files.map(({ name }) => name).join(", ");
    const cure = other.ended ? "leave it out" : "run that one again to finish it";
    const message = `${shared.source.name} belongs to an earlier replay (of ${names}) and would count twice; ${cure}, or use another --name.`;
    throw new BicistreamError("INPUT_REPLAYED", message);
  }
  const known = replays.find((replay) => replay.id === id);
  if (known && (!known.ended || known.starts) && known.order !== Sequencer.ORDER) {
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
      published: 0,
      hours: [],
      starts: null,
      unsealed: 0,
      sent: false,
      ended: false,
    }
  );
}

/** The sources in the order in which the replay was begun, since the order of its facts depends on it. */
export const sourcesOf = ({ files }: Identity, record: ReplayRecord): Source[] =>
  record.files.map((file) => {
    const same = files.filter(({ sha256 }) => sha256 === file.sha256);
    return (same.find(({ source }) => source.name === file.name) ?? same[0]!).source;
  });
