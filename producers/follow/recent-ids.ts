import { createHash } from "node:crypto";
import type { Places } from "./places.ts";

/** A trip is a duplicate if its id is among those of this many trips before it. That is about a week in Madrid. */
const DUPLICATE_WINDOW = 100_000;
/** Ids are stored in small pages, because each commit writes the whole page that is being filled. */
const PAGE_LENGTH = 50;
/** Twelve characters are 72 bits. A new id is mistaken for a duplicate about once in 10^16 trips. */
const DIGEST_LENGTH = 12;
const PREFIX = "ids/";

interface Page {
  /** How many ids came before this page. */
  readonly first: number;
  readonly digests: string;
}

/** The ids of the latest trips, in a ring of pages. An id may hold a rider's number, so only digests are kept. */
export class RecentIds {
  /** For each digest, how many ids came before it. */
  readonly #numbers = new Map<string, number>();
  #count = 0;

  constructor(
    private readonly places: Places,
    private readonly window = DUPLICATE_WINDOW,
  ) {
    const pages = places.startingWith<Page>(PREFIX).map(([, page]) => page);
    for (const page of pages.sort((a, b) => a.first - b.first)) {
      this.#count = page.first;
      for (const digest of digestsIn(page)) this.#numbers.set(digest, this.#count++);
    }
  }

  /** Adds the id, and returns whether it is new. */
  add(id: string): boolean {
    const digest = createHash("sha256")
      .update(id)
      .digest()
      .toString("base64url", 0, (DIGEST_LENGTH * 6) / 8);
    if (this.#count - (this.#numbers.get(digest) ?? -Infinity) <= this.window) return false;
    const first = this.#count - (this.#count % PAGE_LENGTH);
    const name = PREFIX + ((first / PAGE_LENGTH) % (Math.ceil(this.window / PAGE_LENGTH) + 1));
    const page = this.places.get<Page>(name);
    if (page && page.first !== first) this.#forget(page);
    this.places.set(name, { first, digests: page?.first === first ? page.digests + digest : digest });
    this.#numbers.set(digest, this.#count++);
    return true;
  }

  #forget(page: Page): void {
    for (const [index, digest] of digestsIn(page).entries()) {
      if (this.#numbers.get(digest) === page.first + index) this.#numbers.delete(digest);
    }
  }
}

const digestsIn = ({ digests }: Page): string[] =>
  Array.from({ length: digests.length / DIGEST_LENGTH }, (_, i) =>
    digests.slice(i * DIGEST_LENGTH, (i + 1) * DIGEST_LENGTH),
  );
