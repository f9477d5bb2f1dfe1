import { useEffect, useRef, useState } from "preact/hooks";

export interface Question {
  readonly path: string;
  readonly atMs: number | null;
}

/** `value` is null when the server knows of no such thing. */
export type Answer<Value> = Question & { readonly value: Value | null };

const TIMEOUT_MS = 10_000;

/**
 * The API's latest answer, asked again whenever the question or `revision` changes. One request is under way at a
 * time and only the newest waits, so dragging the slider cannot pile them up.
 */
export function useAnswer<Value>(question: Question | null, revision: unknown): Answer<Value> | null {
  const [answer, setAnswer] = useState<Answer<Value> | null>(null);
  const line = useRef({ busy: false, waiting: null as Question | null }).current;

  useEffect(() => {
    line.waiting = question;
    if (!question) setAnswer(null);
    if (!line.busy) void askWhileWaiting();

    async function askWhileWaiting() {
      line.busy = true;
      while (line.waiting) {
        const asked = line.waiting;
        line.waiting = null;
        // The page already says when the server is away, and asks again on its return.
        await ask<Value>(asked).then(setAnswer, () => {});
      }
      line.busy = false;
    }
  }, [question?.path, question?.atMs, revision]);

  return answer?.path === question?.path ? answer : null;
}

async function ask<Value>(question: Question): Promise<Answer<Value>> {
  const query = question.atMs === null ? "" : `?at=${question.atMs}`;
  const response = await fetch(question.path + query, { signal: AbortSignal.timeout(TIMEOUT_MS) });
  if (!response.ok && response.status !== 404) throw new Error(response.statusText);
  return { ...question, value: response.ok ? await response.json() : null };
}
