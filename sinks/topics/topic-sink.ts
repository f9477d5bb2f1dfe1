import { setImmediate as breathe } from "node:timers/promises";
import type { Written } from "../../kafka/offsets.ts";
import { Outbox, type Topic } from "../../kafka/outbox.ts";
import { inPresentSchema } from "../../schemas/output-schemas.ts";
import type { PaneFollower } from "../../state/panes/pane-follower.ts";
import type { Totals } from "../../state/totals.ts";
import { TopicContents } from "./contents.ts";
import { Draft } from "./draft.ts";

/** A set of topics that shows some of the totals, with its own encoding. Each keeps its own last publication. */
export interface Outlet {
  /** The name under which the store keeps its last publication. */
  readonly bookmark: string;
  /** The group that holds its offsets, for the sink of this id. */
  group(sink: string): string;
  /** The registry's schema ids, which the records carry. When they change, all records are published again. */
  readonly schemaIds?: string;
  readonly topics: readonly Topic[];
  /** Those of its topics that must get no record twice. */
  readonly stories: readonly Topic[];
  recordsOf(totals: Totals, draft: Draft): Records;
}

export interface Records {
  /**
   * Adds to the draft what has changed since this version, and a tombstone for each key that was found and that the
   * totals lack. At each `yield` the draft may be sent, and the totals may change.
   */
  addChanges(since: number): Iterable<void>;
}

/** What a topic sink needs of Kafka. */
export interface OutputAccess {
  readonly outlet: Outlet;
  /** For each partition of the outlet's topics, the last batch that was sent or read. */
  readonly written: readonly Written[];
  /** Takes over an earlier sink's last batches. Returns false, and takes none, if a topic has lost one of them. */
  goOnFrom(written: readonly Written[]): Promise<boolean>;
  /** Visits a topic's records from the batches in `written` on, or else from its start. */
  read(topic: Topic, visit: (key: string, value: Buffer | null) => void): Promise<void>;
  send(outbox: Outbox): Promise<void>;
  /** Throws `LostTail` if a topic has lost some of what was sent. `send` may throw it too. */
  checkHeld(): Promise<void>;
  /** Commits the offsets of the panes. Only Kafka's own tools read them, to show the sink's lag. */
  commit(offsets: readonly number[]): Promise<void>;
}

/** The state after the last complete publication. The store keeps it. */
interface Publication {
  /** The version of the totals. */
  readonly version: number;
  readonly schemaIds: string | undefined;
  readonly written: readonly Written[];
}

const MOST_UNSENT = 30_000;

/**
 * Publishes the totals to one outlet, in three steps:
 *
 * 1. Find out what the topics hold. If the store names a publication whose last batches are still there, only the
 *    stories after it are read. Otherwise every topic is read, so that no key is sent that is right already.
 * 2. Send what has changed since, and a tombstone for each key that the totals lack. A crash here leaves some keys
 *    newer than others. That is safe, because the next sink starts at step 1.
 * 3. Note the publication for the store's next checkpoint, and return to step 2.
 */
export class TopicSink {
  #published: Publication | undefined;
  readonly #draft = new Draft();
  readonly #records: Records;

  private constructor(
    private readonly access: OutputAccess,
    private readonly follower: PaneFollower,
  ) {
    this.#published = follower.totals.bookmarks.keep(access.outlet.bookmark, () => this.#published);
    this.#records = access.outlet.recordsOf(follower.totals, this.#draft);
  }

  /** Does step 1. The follower must catch up afterwards, so that the totals are not behind what was read. */
  static async resume(access: OutputAccess, follower: PaneFollower): Promise<TopicSink> {
    const sink = new TopicSink(access, follower);
    const { schemaIds, topics, stories } = access.outlet;
    const last = sink.#published;
    if (!last || last.schemaIds !== schemaIds || !(await access.goOnFrom(last.written))) sink.#published = undefined;
    for (const topic of sink.#published ? stories : topics) {
      const contents = new TopicContents();
      sink.#draft.found.set(topic.name, contents);
      await access.read(topic, (key, value) => contents.set(key, value && inPresentSchema(value)));
    }
    return sink;
  }

  async publish(): Promise<void> {
    const { totals } = this.follower;
    const { found } = this.#draft;
    while (totals.workAhead()) await breathe();
    const [{ version }, { places }, since] = [totals, this.follower, this.#published?.version ?? 0];
    for (const _ of this.#records.addChanges(since))
      await (this.#draft.outbox.count >= MOST_UNSENT ? this.#send() : breathe());
    for (const contents of found.values()) contents.close();
    found.clear();
    await this.#send();
    if (version === since) return;
    this.#published = { version, schemaIds: this.access.outlet.schemaIds, written: this.access.written };
    await this.access.commit(places.map(({ offset }) => offset));
  }

  async #send(): Promise<void> {
    const full = this.#draft.outbox;
    this.#draft.outbox = new Outbox();
    await this.access.send(full);
  }
}
