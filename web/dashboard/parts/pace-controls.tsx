import type { PaceChange } from "../../../monitor/protocol.ts";
import { format } from "../../language.ts";
import { keepToken, knownToken } from "../../shared/token.ts";
import { useScene } from "../state/scene.ts";
import { t } from "../words.ts";
import { IconButton } from "./icon.tsx";

const SPEEDS = [1, 60, 600, 3600, 21_600, 86_400];

const speedText = (speed: number | null) => (speed === null ? t("pace.full") : `${format.amount(speed)}×`);

/** The controls show what the next `clock` event says, so a request that fails just leaves them as they were. */
async function steer(change: PaceChange): Promise<void> {
  const response = await fetch("api/pace", {
    method: "POST",
    headers: { "content-type": "application/json", ...(knownToken() && { authorization: `Bearer ${knownToken()}` }) },
    body: JSON.stringify(change),
  }).catch(() => null);
  const token = response?.status === 401 && prompt(t("pace.token"));
  if (!token) return;
  keepToken(token);
  await steer(change);
}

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
