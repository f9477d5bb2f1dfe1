import { useEffect, useRef, useState } from "preact/hooks";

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
