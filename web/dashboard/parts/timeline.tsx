import { printable } from "../../../common/safe-text.ts";
import { DAY_MS, HOUR_MS, MINUTE_MS } from "../../../domain/calendar.ts";
import { creditIn } from "../../../messages/data/index.ts";
import type { PaceChange } from "../../../monitor/protocol.ts";
import { format, language } from "../../language.ts";
import { keepToken, post } from "../../shared/browser.ts";
import { useScene } from "../state/scene.ts";
import { Steps } from "../steps.ts";
import { t } from "../words.ts";
import { IconButton } from "./icon.tsx";

const HALF_YEAR_MS = 183 * DAY_MS;

export function Timeline() {
  const { setup, clock, address, go, times, window } = useScene();
  const steps = new Steps(clock.spans, window?.stepMs);
  const chosenMs = address.atMs ?? clock.nowMs!;
  const step = Math.max(0, steps.at(chosenMs));
  const goTo = (next: number) => {
    const atMs = steps.timeOf(next);
    go({ atMs: atMs === clock.nowMs ? null : atMs });
  };
  const moveBy = (lengthMs: number) => () => goTo(step + lengthMs / steps.stepMs);
  // A month has more steps than the slider has pixels, and a phone has no arrow keys.
  const stepButton = (label: "time.stepBack" | "time.stepOn", lengthMs: number) => {
    const text = t(label, { length: format.duration(steps.stepMs) });
    return (
      steps.stepMs < HOUR_MS && (
        <button type="button" class="icon step" aria-label={text} title={text} onClick={moveBy(lengthMs)}>
          {format.signed(lengthMs / MINUTE_MS)}
        </button>
      )
    );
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
        <IconButton icon="dayBack" label={t("time.dayBack")} class="wide-only" onClick={moveBy(-DAY_MS)} />
        <IconButton icon="hourBack" label={t("time.hourBack")} onClick={moveBy(-HOUR_MS)} />
        {stepButton("time.stepBack", -steps.stepMs)}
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
        {stepButton("time.stepOn", steps.stepMs)}
        <IconButton icon="hourOn" label={t("time.hourOn")} onClick={moveBy(HOUR_MS)} />
        <IconButton icon="dayOn" label={t("time.dayOn")} class="wide-only" onClick={moveBy(DAY_MS)} />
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

const SPEEDS = [1, 60, 600, 3600, 21_600, 86_400];

const speedText = (speed: number | null) => (speed === null ? t("pace.full") : `${format.amount(speed)}×`);

/** The controls show what the next `clock` event says, so a request that fails just leaves them as they were. */
async function steer(change: PaceChange): Promise<void> {
  const response = await post("api/pace", change).catch(() => null);
  const token = response?.status === 401 && prompt(t("pace.token"));
  if (!token) return;
  keepToken(token);
  await steer(change);
}

function PaceControls() {
  const { steerable, paused, speed, progress } = useScene().clock;
  const speeds = [...new Set([...SPEEDS, speed ?? 1])].sort((a, b) => a - b);
  return (
    <div class="pace">
      {steerable ? (
        <>
          <IconButton
            class="primary"
            icon={paused ? "play" : "pause"}
            label={t(paused ? "pace.resume" : "pace.pause")}
            onClick={() => steer({ paused: !paused })}
          />
          <select
            aria-label={t("pace.speed")}
            value={String(speed ?? "max")}
            onChange={({ currentTarget: { value } }) => steer({ speed: value === "max" ? value : Number(value) })}
          >
            {[...speeds, null].map((choice) => (
              <option key={choice} value={String(choice ?? "max")}>
                {speedText(choice)}
              </option>
            ))}
          </select>
        </>
      ) : (
        <span>{paused ? t("pace.paused") : speedText(speed)}</span>
      )}
      <progress aria-label={t("pace.progress")} value={progress ?? 0} />
      <small>{format.percent(Math.floor(100 * (progress ?? 0)) / 100, 0)}</small>
    </div>
  );
}
