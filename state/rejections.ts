import { sum } from "../common/collections.ts";
import { type Rejection, safeRejection } from "../domain/row.ts";
import { type Storage, UnitCache, type UnitKind } from "./store/unit-cache.ts";
import type { KeptRejection, RejectionSummary } from "./totals.ts";

const PAGE_LENGTH = 1000;
const MOST_REASONS_SHOWN = 5;

class Page {
  constructor(readonly rejections: KeptRejection[]) {}

  get sizeBytes(): number {
    return 500 * (1 + this.rejections.length);
  }

  save() {
    return { data: this.rejections, blocks: [] };
  }
}

const PAGE: UnitKind<Page, KeptRejection[]> = {
  name: "rejections",
  share: 0.05,
  compress: true,
  load: (stored) => new Page(stored?.data ?? []),
};

export interface SavedRejections {
  readonly counts: Record<Rejection["what"], number>;
  readonly reasons: [string, number][];
  readonly first: Rejection | null;
  /** For each page, the fold's version when the page last grew. */
  readonly pageVersions: number[];
}

/** Every rejected row and record, in order of arrival. There may be half a million, so they are stored in pages. */
export class Rejections {
  readonly #counts: SavedRejections["counts"];
  readonly #reasons: Map<string, number>;
  readonly #pageVersions: number[];
  readonly #pages: UnitCache<Page, KeptRejection[]>;
  #first: Rejection | null;

  constructor(storage: Storage, saved: SavedRejections | undefined) {
    this.#counts = saved?.counts ?? { trip: 0, reading: 0, record: 0 };
    this.#reasons = new Map(saved?.reasons);
    this.#pageVersions = saved?.pageVersions ?? [];
    this.#first = saved?.first ?? null;
    this.#pages = new UnitCache(PAGE, storage);
  }

  save(): SavedRejections {
    this.#pages.flush();
    return { counts: this.#counts, reasons: [...this.#reasons], first: this.#first, pageVersions: this.#pageVersions };
  }

  add(added: Rejection, version: number): void {
    const { kind, what, file, line, reason, text } = safeRejection(added);
    const rejection = { kind, what, file, line, reason, text, version };
    const page = Math.floor(this.#count / PAGE_LENGTH);
    this.#pages.update(page, 1, ({ rejections }) => rejections.push(rejection));
    this.#pageVersions[page] = version;
    this.#counts[what]++;
    this.#reasons.set(reason, (this.#reasons.get(reason) ?? 0) + 1);
    this.#first ??= rejection;
  }

  get summary(): RejectionSummary {
    const commonestReasons = [...this.#reasons]
      .map(([reason, count]) => ({ reason, count }))
      .sort((a, b) => b.count - a.count || (a.reason < b.reason ? -1 : 1))
      .slice(0, MOST_REASONS_SHOWN);
    return { count: this.#count, byKind: { ...this.#counts }, commonestReasons, first: this.#first };
  }

  *since(since: number): Generator<KeptRejection[]> {
    for (const [page, version] of this.#pageVersions.entries()) {
      if (version > since) yield this.#pages.peek(page).rejections.filter((kept) => kept.version > since);
    }
  }

  get #count(): number {
    return sum(Object.values(this.#counts), (count) => count);
  }
}
