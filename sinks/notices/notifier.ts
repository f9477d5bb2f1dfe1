import { exhaustMap, ignoreElements, interval, merge, type Observable, takeUntil, tap } from "rxjs";
import type { Log } from "../../common/log.ts";
import { completed, task } from "../../common/tasks.ts";
import { isFromTrips } from "../../domain/alert.ts";
import { MINUTE_MS } from "../../domain/calendar.ts";
import type { Trouble, Vitals } from "../../domain/vitals.ts";
import type { Totals } from "../../state/totals.ts";
import { isCurrent, newestReadingMs, ReadingClock } from "../silence.ts";
import { Courier } from "./courier.ts";
import {
  type Announced,
  type FeedTrouble,
  feedNews,
  type Notice,
  type NoticeRules,
  noticeOf,
  stationNews,
  troubleAfter,
} from "./notice.ts";
import type { Receiver } from "./receiver.ts";

const LOOK_EVERY_MS = 250;
/** Slack accepts about one message a second. */
const BETWEEN_POSTS_MS = 1000;
/** Through Kafka, one poll arrives in several parts. Its news waits this long, so that they go into one notice. */
const GATHER_MS = 1500;
/** After a burst of this many notices, there is one a minute, with all the news of that minute. */
const BURST = 5;
const SPACING_MS = MINUTE_MS;
/** While this many notices wait to be sent, no more are made. The next one then covers all that changed meanwhile. */
const MOST_WAITING = 20;

export interface NoticeSource {
  /** Returns when the bookmarks are on disk. */
  commit(): void;
  /** Why the feed gives no readings, or null if it is well. */
  findTrouble(totals: Totals): Trouble | null;
}

/**
 * Tells a receiver about alerts that last, and about their ends. Each notice goes through three steps:
 *
 * 1. Make the notice, and commit it together with the list of announced alerts. After a crash here, the next start
 *    sends it.
 * 2. Send it. After a crash here, the next start sends it again, with the same id.
 * 3. Remove it from the waiting notices, and commit.
 */
export class Notifier {
  readonly #courier: Courier;
  readonly #readings = new ReadingClock();
  #totals: Totals | null = null;
  #hasBegun = false;
  #announced: readonly Announced[] = [];
  #waiting: readonly Notice[] = [];
  #trouble: FeedTrouble | null = null;
  #hasSeenTrouble = false;
  #hasSeenReplay = false;
  /** When the news that is being gathered was first seen. */
  #newsMs: number | null = null;
  /** When a whole burst is allowed again. */
  #restedMs = 0;
  #postedMs = -Infinity;

  constructor(
    receiver: Pick<Receiver, "post">,
    private readonly rules: NoticeRules,
    private readonly source: NoticeSource,
    private readonly context: { readonly log: Log; readonly vitals: Vitals },
  ) {
    this.#courier = new Courier(receiver, context);
  }

  /** Checks for news on a timer and not at each change, because a feed that is down causes no changes. */
  follow(changes: Observable<Totals>): Observable<never> {
    const rounds = interval(LOOK_EVERY_MS).pipe(
      tap(() => this.#look()),
      exhaustMap(() => task((signal) => this.#sendNext(signal))),
    );
    return merge(changes.pipe(tap((totals) => this.#take(totals))), rounds).pipe(
      takeUntil(completed(changes)),
      ignoreElements(),
    );
  }

  /** How many notices the receiver has not accepted yet. */
  get unsent(): number {
    return this.#waiting.length;
  }

  /** Call this when the fold starts over. Its store is gone, so nothing is read or sent until new totals arrive. */
  letGo(): void {
    this.#totals = null;
  }

  #take(totals: Totals): void {
    this.#readings.follow(totals);
    if (totals === this.#totals) return;
    this.#totals = totals;
    const announced = totals.bookmarks.keep("notices/announced", () => this.#announced);
    const waiting = totals.bookmarks.keep("notices/waiting", () => this.#waiting);
    const trouble = totals.bookmarks.keep("notices/trouble", () => this.#trouble);
    // After the fold starts over, its new store does not know what was announced, so we save that from memory.
    if (this.#hasBegun) this.source.commit();
    else [this.#announced, this.#waiting, this.#trouble] = [announced ?? [], waiting ?? [], trouble ?? null];
    this.#hasBegun = true;
  }

  #look(): void {
    const totals = this.#totals;
    if (!totals) return;
    if (totals.clock.now && !totals.clock.live) {
      if (!this.#hasSeenReplay) this.context.log.info("This is a replay, so its alerts cause no notices.");
      this.#hasSeenReplay = true;
      return;
    }
    const isFeedWell = this.#followTrouble(totals);
    const ofFeed = feedNews(totals, this.#trouble, this.rules);
    const ofStations = isCurrent(totals)
      ? stationNews(totals, this.#announced, this.rules, this.#readings.knownUntilMs(isFeedWell))
      : { news: [], announced: this.#announced };
    const news = [...ofFeed.news, ...ofStations.news];
    if (news.length === 0) {
      this.#announced = ofStations.announced;
      this.#newsMs = null;
      return;
    }
    if (!this.#takeTurn(news.some(isFromTrips) ? 0 : GATHER_MS)) return;
    this.#announced = ofStations.announced;
    this.#trouble = ofFeed.trouble;
    this.#waiting = [...this.#waiting, noticeOf(news, totals, this.rules.language)];
    this.source.commit();
  }

  /** Updates `#trouble`, and returns true if the feed works. */
  #followTrouble(totals: Totals): boolean {
    // While a history is being imported the readings are old, but that does not mean that the feed is down.
    const isImporting = totals.clock.now !== null && !isCurrent(totals);
    const reason = this.source.findTrouble(totals)?.text ?? null;
    if (isImporting && this.#readings.isMoving) return false;
    this.#hasSeenTrouble ||= reason !== null;
    // A process that has just started has seen no trouble yet, but that does not mean that the feed is back.
    const isKnown = this.#hasSeenTrouble || this.#readings.hasMoved || newestReadingMs(totals) === null;
    const before = this.#trouble;
    if (isKnown) this.#trouble = troubleAfter(before, reason);
    if (before?.startMs !== this.#trouble?.startMs) this.source.commit();
    return this.#trouble === null || this.#trouble.endMs !== null;
  }

  /** Returns true if a notice may be made now, and then counts it against the rate limit. */
  #takeTurn(gatherMs: number): boolean {
    const nowMs = performance.now();
    this.#newsMs ??= nowMs;
    const isTooSoon =
      nowMs - this.#newsMs < gatherMs ||
      nowMs - this.#postedMs < BETWEEN_POSTS_MS ||
      this.#restedMs - nowMs > (BURST - 1) * SPACING_MS;
    if (isTooSoon || this.#waiting.length >= MOST_WAITING) return false;
    this.#newsMs = null;
    this.#restedMs = Math.max(this.#restedMs, nowMs) + SPACING_MS;
    return true;
  }

  async #sendNext(signal: AbortSignal): Promise<void> {
    const nowMs = performance.now();
    if (this.#waiting.length === 0 || !this.#totals || nowMs - this.#postedMs < BETWEEN_POSTS_MS) return;
    const delivered = await this.#courier.deliver(this.#waiting, signal);
    if (!delivered) return;
    this.#postedMs = nowMs;
    this.#waiting = this.#waiting.filter((notice) => notice !== delivered);
    if (this.#totals) this.source.commit();
  }
}
