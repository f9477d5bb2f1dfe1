import { useEffect, useState } from "preact/hooks";
import { bikesRange, type GivenStop, type VanView } from "../../vans/live/protocol.ts";
import { reasonText, stopName, t, taskText } from "../dashboard/van-words.ts";
import type { FleetLink } from "./use-fleet.ts";

/** The second tap of a double tap must not finish the stop that has just appeared. */
const SETTLE_MS = 600;

interface NextStopProps {
  readonly stop: GivenStop;
  readonly van: VanView;
  readonly capacity: number;
  readonly link: FleetLink;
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
    <section class="card" aria-label={t("stop.next")}>
      <small>{t("stop.next")}</small>
      <h2>
        <bdi>{stopName(stop)}</bdi>
      </h2>
      <p class={loads ? "task over" : "task short"}>{taskText(stop.bikes)}</p>
      <p>{reasonText(stop)}</p>
      {van.headingInDoubt && <p class="notice">{t("stop.inDoubt")}</p>}
      <a
        class="button"
        href={`https://www.google.com/maps/dir/?api=1&destination=${point}&travelmode=driving`}
        target="_blank"
        rel="noreferrer"
      >
        {t("stop.navigate")}
      </a>
      <Stepper label={t(loads ? "stop.loaded" : "stop.left")} value={count} most={most} onChange={choose} />
      <div class="actions">
        <button type="button" disabled={disabled} onClick={() => link.report("skip", { stop: stop.id })}>
          {t("stop.skip")}
        </button>
        <button
          type="button"
          class="primary"
          disabled={disabled}
          onClick={() => link.report("done", { stop: stop.id, bikes: loads ? count : 0 - count })}
        >
          {t("stop.done")}
        </button>
      </div>
    </section>
  );
}

interface StepperProps {
  readonly label: string;
  readonly value: number;
  readonly most: number;
  onChange(value: number): void;
}

/** A count from 0 up, with buttons large enough for a glove. */
export function Stepper({ label, value, most, onChange }: StepperProps) {
  return (
    <fieldset class="stepper" aria-label={label}>
      <span>{label}</span>
      <button type="button" aria-label={t("count.fewer")} disabled={value <= 0} onClick={() => onChange(value - 1)}>
        −
      </button>
      <output>{value}</output>
      <button type="button" aria-label={t("count.more")} disabled={value >= most} onClick={() => onChange(value + 1)}>
        +
      </button>
    </fieldset>
  );
}
