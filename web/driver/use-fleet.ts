import { useEffect, useRef, useState } from "preact/hooks";
import type { FleetView } from "../../vans/live/protocol.ts";
import { t } from "../dashboard/van-words.ts";
import { post } from "../shared/browser.ts";

const POLL_MS = { waiting: 700, driving: 4000 };
const PATIENCE_MS = 10_000;

export interface FleetLink {
  readonly fleet: FleetView | null;
  /** How the last request went. */
  readonly status: "ok" | "lost" | "needs_token" | "no_van";
  /** Why the driver's last report was not taken. */
  readonly refusal: string | null;
  readonly isSending: boolean;
  report(action: "next" | "done" | "skip" | "load", body?: object): Promise<boolean>;
}

/** Polls for the van's stop. On a phone's poor network, this works better than one long connection. */
export function useFleet(van: number | null): FleetLink {
  const [fleet, setFleet] = useState<FleetView | null>(null);
  const [status, setStatus] = useState<FleetLink["status"]>("ok");
  const [refusal, setRefusal] = useState<string | null>(null);
  const [isSending, setSending] = useState(false);
  const turn = useRef({ latest: 0, timer: 0 }).current;

  /** Resolves with what went wrong, or null. If a newer request has started, this one does not update the fleet. */
  async function ask(action: string, body: object): Promise<string | null> {
    const own = ++turn.latest;
    clearTimeout(turn.timer);
    const { code, answer } = await send(van, action, body);
    if (own === turn.latest) {
      const view = code === 200 ? (answer as FleetView) : null;
      if (view) setFleet(view);
      setStatus(code === 401 ? "needs_token" : code === 404 ? "no_van" : code === 0 || code >= 500 ? "lost" : "ok");
      const isWaiting = view ? view.state === "planning" : code === 409;
      turn.timer = window.setTimeout(poll, isWaiting ? POLL_MS.waiting : POLL_MS.driving);
    }
    return code === 200 ? null : refusalText(action, code, answer);
  }

  /** A hidden page does not poll, because polling would assign a stop that the driver does not see. */
  function poll(): void {
    if (!document.hidden) void ask("next", {});
  }

  useEffect(() => {
    poll();
    document.addEventListener("visibilitychange", poll);
    return () => {
      clearTimeout(turn.timer);
      document.removeEventListener("visibilitychange", poll);
    };
  }, []);

  const report: FleetLink["report"] = async (action, body = {}) => {
    setSending(true);
    const failure = await ask(action, body);
    setRefusal(failure);
    setSending(false);
    return failure === null;
  };
  return { fleet, status, refusal, isSending, report };
}

/** The API's own errors are in English, and for programs. A driver is told what to do, in the page's language. */
function refusalText(action: string, code: number, answer: unknown): string {
  if (code === 0) return t("refusal.noAnswer");
  if (code === 401) return t("refusal.token");
  if (code === 409) return t(action === "load" ? "refusal.notBegun" : "refusal.otherStop");
  if (code === 400 && action === "done") return t("refusal.load");
  return t("refusal.other", { cause: (answer as { error: string }).error });
}

/** The code is 0 when there was no response, or it was not our JSON. */
async function send(van: number | null, action: string, body: object): Promise<{ code: number; answer: unknown }> {
  const signal = AbortSignal.timeout(PATIENCE_MS);
  try {
    const response = await (van === null
      ? fetch("api/vans", { signal })
      : post(`api/vans/${van}/${action}`, body, signal));
    return { code: response.status, answer: await response.json() };
  } catch {
    return { code: 0, answer: null };
  }
}
