import { useEffect, useState } from "preact/hooks";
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
