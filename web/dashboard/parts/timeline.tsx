import { creditLine } from "../../../domain/system.ts";
import { printable } from "../../../domain/text.ts";
import { useScene } from "../state/scene.ts";
import { Steps } from "../steps.ts";
import { IconButton } from "./icon.tsx";
import { PaceControls } from "./pace-controls.tsx";

export function Timeline() {
  const { setup, clock, address, go, times } = useScene();
  const steps = new Steps(clock.spans);
  const chosenMs = address.atMs ?? clock.nowMs!;
  const step = Math.max(0, steps.at(chosenMs));
  const goTo = (next: number) => {
    const atMs = steps.timeOf(next);
    go({ atMs: atMs === clock.nowMs ? null : atMs });
  };
  const first = clock.spans[0];
  const credit = setup.simulated
    ? "Simulated trips and stations"
    : printable(setup.system ? creditLine(setup.system) : "");

  return (
    <footer>
      {clock.phase === "replay" && <PaceControls />}
      <div class="scrubber">
        <IconButton icon="dayBack" label="A day back" class="wide-only" onClick={() => goTo(step - 24)} />
        <IconButton icon="hourBack" label="An hour back" onClick={() => goTo(step - 1)} />
        <small class="wide-only">{first && times.shortDate(first.fromMs)}</small>
        <input
          type="range"
          aria-label="Hour shown"
          aria-valuetext={`${times.endingDate(chosenMs)} ${times.ending(chosenMs)}`}
          min={0}
          max={steps.last}
          value={step}
          onInput={(event) => goTo(event.currentTarget.valueAsNumber)}
        />
        <small class="wide-only">{first && times.shortDate(clock.spans.at(-1)!.toMs - 1)}</small>
        <IconButton icon="hourOn" label="An hour on" onClick={() => goTo(step + 1)} />
        <IconButton icon="dayOn" label="A day on" class="wide-only" onClick={() => goTo(step + 24)} />
        <button type="button" class="plain" disabled={address.atMs === null} onClick={() => go({ atMs: null })}>
          {clock.phase === "ended" ? "Reset" : "Now"}
        </button>
      </div>
      <small class="credit" title={credit}>
        {credit}
      </small>
    </footer>
  );
}
