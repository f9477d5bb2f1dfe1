import { filterNotices } from "../../../messages/filters/index.ts";
import { format, language } from "../../language.ts";
import { useScene } from "../state/scene.ts";
import { amongOf, t, troubleText, whenText } from "../words.ts";

/** The filters, and every reason not to trust what the page shows. */
export function Notices() {
  const scene = useScene();
  const { lost, clock, view, atMs, byStock } = scene;
  const newestMs = view.newestReadingMs;
  const shows = { trips: view.deficitFrom === "trips", stock: newestMs !== null };
  const among = amongOf(scene);
  return (
    <div class="notices" role="status">
      {filterNotices(scene.setup, shows, language).map(([label, text]) => (
        <p key={label} class="notice">
          <b>{label}</b> {text}
        </p>
      ))}
      {among && <p class="notice">{t("notice.among", { among })}</p>}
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
