import { useEffect, useRef, useState } from "preact/hooks";
import { type Events, PING_MS } from "../../../monitor/protocol.ts";

const NAMES = ["setup", "stations", "view", "clock"] as const;
const OPTIONAL_NAMES = ["vans", "outlines", "flows"] as const;
const RETRY_MS = 1000;

/**
 * The latest of each server-sent event, or null until the required ones arrive. They are kept during a disconnection.
 */
export function useEvents(): { events: Events | null; lost: boolean } {
  const [events, setEvents] = useState<Events | null>(null);
  const [lost, setLost] = useState(false);

  useEffect(() => {
    const latest: { -readonly [Name in keyof Events]?: Events[Name] } = {};
    let source: EventSource | undefined;
    let timer: number | undefined;
    let frame = 0;

    const hangUp = () => {
      source?.close();
      clearTimeout(timer);
    };
    // EventSource retries by itself, but it stops after an HTTP error and never notices a silent connection.
    const lose = () => {
      hangUp();
      setLost(true);
      timer = window.setTimeout(connect, RETRY_MS);
    };
    const expectMore = () => {
      clearTimeout(timer);
      timer = window.setTimeout(lose, 2.5 * PING_MS);
    };
    const show = () => {
      setLost(false);
      if (NAMES.every((name) => name in latest)) setEvents({ ...latest } as Events);
    };
    function connect() {
      hangUp();
      // Browsers allow six connections to a server, so tabs in the background must not hold one each.
      if (document.hidden) return;
      source = new EventSource("api/events");
      // The server may have been started again without these.
      for (const name of OPTIONAL_NAMES) delete latest[name];
      source.addEventListener("error", lose);
      source.addEventListener("ping", expectMore);
      for (const name of [...NAMES, ...OPTIONAL_NAMES]) {
        source.addEventListener(name, ({ data }) => {
          Object.assign(latest, { [name]: JSON.parse(data) });
          cancelAnimationFrame(frame);
          frame = requestAnimationFrame(show);
        });
      }
      expectMore();
    }

    connect();
    document.addEventListener("visibilitychange", connect);
    return () => {
      hangUp();
      document.removeEventListener("visibilitychange", connect);
    };
  }, []);

  return { events, lost };
}

export interface ApiQuestion {
  readonly path: string;
  readonly atMs: number | null;
}

/** `value` is null when the server answers 404. */
export type Answer<Value> = ApiQuestion & { readonly value: Value | null };

const TIMEOUT_MS = 10_000;

/**
 * The API's latest answer. It is requested again whenever the question or `revision` changes. Only one request runs at
 * a time and only the newest question waits, so dragging the slider cannot build up a queue.
 */
export function useAnswer<Value>(question: ApiQuestion | null, revision: unknown): Answer<Value> | null {
  const [answer, setAnswer] = useState<Answer<Value> | null>(null);
  const line = useRef({ busy: false, waiting: null as ApiQuestion | null }).current;

  useEffect(() => {
    line.waiting = question;
    if (!question) setAnswer(null);
    if (!line.busy) void askWhileWaiting();

    async function askWhileWaiting() {
      line.busy = true;
      while (line.waiting) {
        const asked = line.waiting;
        line.waiting = null;
        // Errors are ignored: the page already shows a lost connection, and asks again when the server is back.
        await ask<Value>(asked).then(setAnswer, () => {});
      }
      line.busy = false;
    }
  }, [question?.path, question?.atMs, revision]);

  return answer?.path === question?.path ? answer : null;
}

async function ask<Value>(question: ApiQuestion): Promise<Answer<Value>> {
  const query = question.atMs === null ? "" : `?at=${question.atMs}`;
  const response = await fetch(question.path + query, { signal: AbortSignal.timeout(TIMEOUT_MS) });
  if (!response.ok && response.status !== 404) throw new Error(response.statusText);
  return { ...question, value: response.ok ? await response.json() : null };
}
