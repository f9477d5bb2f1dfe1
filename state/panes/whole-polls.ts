import { audit, connect, filter, type MonoTypeOperatorFunction, merge, of, timer } from "rxjs";
import type { Totals } from "../totals.ts";

/** How long we wait for a partition that has not brought its share of a poll yet. */
const PATIENCE_MS = 250;

const isWhole = ({ clock }: Pick<Totals, "clock">) => !clock.live || clock.isLevel;

/**
 * A live feed's poll arrives one partition at a time. This holds a change back until the rest of its poll has come,
 * because working on half a poll would only delay the whole of it.
 */
export const wholePolls = <Shown extends Pick<Totals, "clock">>(): MonoTypeOperatorFunction<Shown> =>
  connect((changes) => {
    const rest = merge(changes.pipe(filter(isWhole)), timer(PATIENCE_MS));
    return changes.pipe(audit((totals) => (isWhole(totals) ? of(0) : rest)));
  });
