/** A sink saves its setbacks in `NAME.control`, so that every dashboard of the pipeline can show them. */
import { MINUTE_MS } from "../domain/calendar.ts";
import type { Setback } from "../domain/vitals.ts";
import { bookmark } from "../schemas/control.ts";
import type { ControlLog } from "./control-log.ts";

const PREFIX = "choices/setbacks/";
/** Those of a sink that is gone must not stay for ever. So they expire, and a running sink saves them again. */
const RENEWED_AFTER_MS = MINUTE_MS;
const EXPIRED_AFTER_MS = 5 * MINUTE_MS;

interface Saved {
  readonly atMs: number;
  readonly setbacks: readonly Setback[];
}

/** Saves a sink's own setbacks if that is due, and returns those of the other sinks. A monitor gives no `sink`. */
export async function shareSetbacks(
  control: ControlLog,
  sink: string | undefined,
  setbacks: readonly Setback[],
): Promise<Setback[]> {
  const records = (await control.declared("bookmark")).filter(({ id }) => id.startsWith(PREFIX));
  const last = new Map(records.map(({ id, json }) => [id, json]));
  const ownId = PREFIX + sink;
  const own: Saved = JSON.parse(last.get(ownId) ?? '{"atMs":0,"setbacks":[]}');
  const isDue =
    JSON.stringify(own.setbacks) !== JSON.stringify(setbacks) ||
    (setbacks.length > 0 && Date.now() - own.atMs >= RENEWED_AFTER_MS);
  if (sink && isDue) await control.declare(bookmark(ownId, { atMs: Date.now(), setbacks } satisfies Saved));
  last.delete(ownId);
  return [...last.values()]
    .map((json): Saved => JSON.parse(json))
    .flatMap((saved) => (Date.now() - saved.atMs < EXPIRED_AFTER_MS ? saved.setbacks : []));
}
