import { grouped } from "../../../domain/text.ts";
import type { PaceChange } from "../../../monitor/protocol.ts";
import { useScene } from "../state/scene.ts";
import { IconButton } from "./icon.tsx";

const SPEEDS = [1, 60, 600, 3600, 21_600, 86_400];

const speedText = (speed: number | null) =>
  speed === null ? "Full speed" : `${speed < 10 ? Number(speed.toPrecision(2)) : grouped(speed)}×`;

/** The controls show what the next `clock` event says, so a request that fails just leaves them as they were. */
const steer = (change: PaceChange) =>
  void fetch("api/pace", {
    method: "POST",
    headers: { "content-type": "application/json" },
    body: JSON.stringify(change),
  }).catch(() => {});

export function PaceControls() {
  const { steerable, paused, speed, progress } = useScene().clock;
  const speeds = [...new Set([...SPEEDS, speed ?? 1])].sort((a, b) => a - b);
  return (
    <div class="pace">
      {steerable ? (
        <>
          <IconButton
            class="primary"
            icon={paused ? "play" : "pause"}
            label={paused ? "Resume" : "Pause"}
            onClick={() => steer({ paused: !paused })}
          />
          <select
            aria-label="Speed"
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
        <span>{paused ? "Paused" : speedText(speed)}</span>
      )}
      <progress aria-label="Replayed" value={progress ?? 0} />
      <small>{Math.floor(100 * (progress ?? 0))}%</small>
    </div>
  );
}
