import {
  BehaviorSubject,
  defer,
  EMPTY,
  exhaustMap,
  filter,
  ignoreElements,
  type Observable,
  of,
  repeat,
  switchMap,
  takeUntil,
  tap,
  timer,
} from "rxjs";

export interface RefreshOptions<State> {
  readonly leastPauseMs: number;
  readonly longestPauseMs?: number;
  /** The share of time that writing may take. A slow write is followed by a long pause. */
  readonly share?: number;
  /** Whether this state should end the pause early, as the end of a replay does. */
  readonly isUrgent: (state: State) => boolean;
  /** Runs a write once no other write to the same output is under way. The wait does not count as writing time. */
  readonly inTurn?: <Result>(write: () => Promise<Result>) => Promise<Result>;
}

/**
 * Writes when something has changed, pauses, and writes again if more has changed meanwhile. Writes never overlap, and
 * nothing queues up. When the changes end, it writes what is left and completes.
 */
export function keepFresh<State>(
  changes: Observable<State>,
  { leastPauseMs, longestPauseMs = 30_000, share = 0.03, isUrgent, inTurn = (write) => write() }: RefreshOptions<State>,
  write: (state: State) => Promise<void>,
): Observable<never> {
  return defer(() => {
    let unwritten: [State] | null = null;
    const hurry = new BehaviorSubject(false);
    const writeAndTime = async () => {
      const [state] = unwritten!;
      const beganMs = performance.now();
      unwritten = null;
      await write(state);
      return Math.min(Math.max(leastPauseMs, (performance.now() - beganMs) / share), longestPauseMs);
    };
    const round = defer(() => inTurn(writeAndTime)).pipe(
      switchMap((pauseMs) => timer(pauseMs).pipe(takeUntil(hurry.pipe(filter(Boolean))))),
    );

    return changes.pipe(
      tap({
        next(state) {
          unwritten = [state];
          hurry.next(isUrgent(state));
        },
        complete: () => hurry.next(true),
      }),
      exhaustMap(() => round.pipe(repeat({ delay: () => (unwritten ? of(0) : EMPTY) }))),
      ignoreElements(),
    );
  });
}
