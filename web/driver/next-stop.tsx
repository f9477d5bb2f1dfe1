import { useEffect, useState } from "preact/hooks";
import { printable } from "../../domain/text.ts";
import { bikesRange, type GivenStop, type VanView } from "../../monitor/fleet/protocol.ts";
import { reasonText, taskText } from "../dashboard/van-words.ts";
import { Stepper } from "./stepper.tsx";
import type { Link } from "./use-fleet.ts";

/** The second tap of a double tap must not finish the stop that has just appeared. */
const SETTLE_MS = 600;

interface NextStopProps {
  readonly stop: GivenStop;
  readonly van: VanView;
  readonly capacity: number;
  readonly link: Link;
}

export function NextStop({ stop, van, capacity, link }: NextStopProps) {
  const [isNew, setNew] = useState(true);
  const [chosen, choose] = useState(Math.abs(stop.bikes));
  useEffect(() => {
    const timer = setTimeout(() => setNew(false), SETTLE_MS);
    return () => clearTimeout(timer);
  }, []);
  const loads = stop.bikes > 0;
  const most = Math.abs(bikesRange(van.load, capacity)[loads ? 1 : 0]);
  const count = Math.min(chosen, most);
  const disabled = isNew || link.isSending;
  const point = `${stop.place.latitude},${stop.place.longitude}`;
  return (
    <section class="card" aria-label="Next stop">
      <small>Next stop</small>
      <h2>
        <bdi>{printable(stop.name)}</bdi>
      </h2>
      <p class={loads ? "task over" : "task short"}>{taskText(stop.bikes)}</p>
      <p>{reasonText(stop)}</p>
      {van.headingInDoubt && (
        <p class="notice">This station has closed, stopped taking returns or stopped reporting. You may skip it.</p>
      )}
      <a
        class="button"
        href={`https://www.google.com/maps/dir/?api=1&destination=${point}&travelmode=driving`}
        target="_blank"
        rel="noreferrer"
      >
        Navigate
      </a>
      <Stepper label={loads ? "Bikes loaded" : "Bikes left here"} value={count} most={most} onChange={choose} />
      <div class="actions">
        <button type="button" disabled={disabled} onClick={() => link.report("skip", { stop: stop.id })}>
          Skip
        </button>
        <button
          type="button"
          class="primary"
          disabled={disabled}
          onClick={() => link.report("done", { stop: stop.id, bikes: loads ? count : 0 - count })}
        >
          Done
        </button>
      </div>
    </section>
  );
}
