import { format } from "../../language.ts";
import { useScene } from "../state/scene.ts";
import { t, troubleText, whenText } from "../words.ts";

/** Every reason not to trust what the page shows. */
export function Notices() {
  const scene = useScene();
  const { lost, clock, view, atMs, byStock } = scene;
  const newestMs = view.newestReadingMs;
  return (
    <div class="notices" role="status">
      {lost && <p class="notice">{t("notice.lost")}</p>}
      {!lost && clock.cause && (
        <p class="notice">
          {t("notice.trouble")} {troubleText(clock.cause, scene.setup.timeZone)}
        </p>
      )}
      {clock.phase === "live" && view.deficitFrom === "stock" && newestMs === null && (
        <p class="notice">{t("notice.noReading")}</p>
      )}
      {byStock && view.stale && newestMs !== null && (
        <p class="notice">
          {t("notice.stale", { when: whenText(newestMs, scene), age: format.elapsed(atMs - newestMs) })}
        </p>
      )}
    </div>
  );
}
