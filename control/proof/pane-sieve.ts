import { BicistreamError } from "../../domain/errors.ts";
import type { Pane } from "../../domain/pane.ts";
import { FORMAT_1 } from "../old-formats.ts";
import type { Selection } from "../replacements.ts";
import { UNSEALED } from "./coverage.ts";
import { placeOf, type Where } from "./mends.ts";
import type { PaneSpan } from "./pane-spans.ts";

/** An earlier release counted a replaced replay's facts and other facts in the same panes. */
export class MixedPanes extends BicistreamError {
  /** `other` is the replay of those other facts, or null if it is unknown or they are another producer's. */
  constructor(
    where: Where,
    readonly other: string | null,
  ) {
    const cure = 'count its movements again with "bicistream process --name NEW --input NAME"';
    super(
      "PIPELINE_DAMAGED",
      `In ${placeOf(where)}, a replaced replay was counted together with other records; ${cure}.`,
    );
  }
}

/**
 * Leaves out the panes of the replays that do not count, on one partition. A span holds the panes of one stream, unless
 * it comes from formats 1 and 2. There, a pane belongs to the replay of the tick that closed it.
 */
export class PaneSieve {
  /** The replay whose last tick left windows open. Only a span of format 1 can end with one. */
  #open: string | null = null;

  constructor(
    private readonly selection: Selection,
    private readonly where: Where,
  ) {}

  counted(span: PaneSpan): Pane[] {
    const { selection } = this;
    const isSealed = (stream: string) => stream !== UNSEALED && stream !== FORMAT_1;
    const sealed = span.parts.map(({ stream }) => stream).filter(isSealed);
    const leftOut = sealed.filter((stream) => !selection.counts(stream));
    const unsealed = span.parts.find(({ stream, ranges }) => !isSealed(stream) && ranges.length > 0);
    if (leftOut.length === 0 && (!unsealed || selection.replacements.length === 0)) return span.panes();
    if (leftOut.length === sealed.length && !unsealed) return [];

    const panes = span.panes();
    const lastCounts = !unsealed || selection.countsOffset(this.where.partition, unsealed.reach - 1);
    const hasUnsealedReplay = panes.some(
      (pane) => pane.kind === "tick" && pane.replay && !sealed.includes(pane.replay),
    );
    if (unsealed && lastCounts && leftOut.length > 0 && !hasUnsealedReplay) throw new MixedPanes(this.where, null);

    const counted: Pane[] = [];
    let waiting: Pane[] = [];
    const settle = (counts: boolean, replay: string | null) => {
      if (this.#open !== null && selection.counts(this.#open) !== counts)
        throw new MixedPanes(this.where, counts ? replay : this.#open);
      for (const pane of waiting) if (counts || belongsToNoReplay(pane)) counted.push(pane);
      waiting = [];
    };
    for (const pane of panes) {
      waiting.push(pane);
      if (pane.kind !== "tick") continue;
      settle(selection.counts(pane.replay), pane.replay);
      this.#open = pane.closesAll ? null : pane.replay;
    }
    settle(this.#open !== null && sealed.includes(this.#open) ? selection.counts(this.#open) : lastCounts, null);
    if (unsealed?.stream !== FORMAT_1) this.#open = null;
    return counted;
  }
}

const belongsToNoReplay = (pane: Pane) => pane.kind === "ids" || (pane.kind === "rejection" && pane.what === "record");
