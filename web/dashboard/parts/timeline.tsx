import { printable } from "../../../common/safe-text.ts";
import { DAY_MS } from "../../../domain/calendar.ts";
import { creditIn } from "../../../messages/data/index.ts";
import { language } from "../../language.ts";
import { useScene } from "../state/scene.ts";
import { Steps } from "../steps.ts";
import { t } from "../words.ts";
import { IconButton } from "./icon.tsx";
import { PaceControls } from "./pace-controls.tsx";

const HALF_YEAR_MS = 183 * DAY_MS;

export function Timeline() {
  const { setup, clock, address, go, times } = useScene();
  const steps = new Steps(clock.spans);
  const chosenMs = address.atMs ?? clock.nowMs!;
  const step = Math.max(0, steps.at(chosenMs));
  const goTo = (next: number) => {
    const atMs = steps.timeOf(next);
    go({ atMs: atMs === clock.nowMs ? null : atMs });
  };
  const [first, last] = [clock.spans[0], clock.spans.at(-1)];
  // Without their years, the two ends of twelve months would read the same.
  const endText = first && last && last.toMs - first.fromMs > HALF_YEAR_MS ? times.dateWithYear : times.shortDate;
  const credit = setup.simulated
    ? t("simulatedCredit")
    : printable(setup.system ? creditIn(language, setup.system) : "");

  return (
    <footer>
      {clock.phase === "replay" && <PaceControls />}
      <div class="scrubber">
        <IconButton icon="dayBack" label={t("time.dayBack")} class="wide-only" onClick={() => goTo(step - 24)} />
        <IconButton icon="hourBack" label={t("time.hourBack")} onClick={() => goTo(step - 1)} />
        <small class="wide-only">{first && endText(first.fromMs)}</small>
        <input
          type="range"
          aria-label={t("time.slider")}
          aria-valuetext={`${times.endingDate(chosenMs)} ${times.ending(chosenMs)}`}
          min={0}
          max={steps.last}
          value={step}
          onInput={(event) => goTo(event.currentTarget.valueAsNumber)}
        />
        <small class="wide-only">{last && endText(last.toMs - 1)}</small>
        <IconButton icon="hourOn" label={t("time.hourOn")} onClick={() => goTo(step + 1)} />
        <IconButton icon="dayOn" label={t("time.dayOn")} class="wide-only" onClick={() => goTo(step + 24)} />
        <button type="button" class="plain" disabled={address.atMs === null} onClick={() => go({ atMs: null })}>
          {t(clock.phase === "ended" ? "time.reset" : "time.now")}
        </button>
      </div>
      <small class="credit" title={credit}>
        {credit}
      </small>
    </footer>
  );
}
