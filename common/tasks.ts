import { setMaxListeners } from "node:events";
import { endWith, ignoreElements, Observable } from "rxjs";

/** Wraps asynchronous work in an observable. Unsubscribing aborts the work's signal, and later errors are ignored. */
export const task = <Value = never>(
  work: (signal: AbortSignal, emit: (value: Value) => void) => Promise<unknown>,
): Observable<Value> =>
  new Observable((subscriber) => {
    const stop = new AbortController();
    setMaxListeners(0, stop.signal);
    work(stop.signal, (value) => subscriber.next(value)).then(
      () => subscriber.complete(),
      (error: unknown) => stop.signal.aborted || subscriber.error(error),
    );
    return () => stop.abort();
  });

/** Emits when the signal aborts, or at once if it has already aborted. */
export const aborted = (signal: AbortSignal): Observable<void> =>
  new Observable((subscriber) => {
    const tell = () => subscriber.next();
    if (signal.aborted) tell();
    signal.addEventListener("abort", tell);
    return () => signal.removeEventListener("abort", tell);
  });

/** Emits when the source completes. */
export const completed = (source: Observable<unknown>): Observable<unknown> =>
  source.pipe(ignoreElements(), endWith(0));
