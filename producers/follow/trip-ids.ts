import { createHash } from "node:crypto";
import type { Position } from "./step.ts";

/** Ids are written in small pages, because each commit writes the whole page that is being filled. */
const PAGE_LENGTH = 50;
/** The ring holds at least the newest 100,000 ids. */
const PAGES = 2001;
/** Twelve characters are 72 bits. Among ten million ids, a new one is mistaken for a duplicate once in 10^14 trips. */
const DIGEST_LENGTH = 12;
const PREFIX = "ids/";

interface IdPage {
  /** How many ids came before this page. */
  readonly first: number;
  readonly digests: string;
}

export const digestOfId = (id: string): string =>
  createHash("sha256").update(id).digest("base64url").slice(0, DIGEST_LENGTH);

/**
 * Finds a live source's duplicates, from the ids in the watcher's store. An id may hold a rider's number, so only
 * digests are kept. The newest ones are also written into the position, as a ring of pages. A store that lacks them
 * takes them from there: one that is new on another machine, or one of format 1.
 */
export class TripIds {
  #count = 0;

  constructor(private readonly position: Position) {
    for (const [, page] of position.startingWith<IdPage>(PREFIX)) {
      const digests = page.digests.match(new RegExp(`.{${DIGEST_LENGTH}}`, "g")) ?? [];
      this.#count = Math.max(this.#count, page.first + digests.length);
      if (!position.hasId(digests.at(-1)!)) for (const digest of digests) position.addId(digest);
    }
  }

  /** Adds the id, and returns whether it is new. */
  add(id: string): boolean {
    const digest = digestOfId(id);
    if (this.has(digest)) return false;
    this.addNew(digest);
    return true;
  }

  /** A known id is added again, so that it is kept for as long as its row keeps coming. */
  has(digest: string): boolean {
    const isKnown = this.position.hasId(digest);
    if (isKnown) this.position.addId(digest);
    return isKnown;
  }

  addNew(digest: string): void {
    this.position.addId(digest);
    const first = this.#count - (this.#count++ % PAGE_LENGTH);
    const name = PREFIX + ((first / PAGE_LENGTH) % PAGES);
    const page = this.position.get<IdPage>(name);
    this.position.set(name, { first, digests: page?.first === first ? page.digests + digest : digest });
  }
}
