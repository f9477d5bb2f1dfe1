import { printable } from "../../../common/safe-text.ts";
import { HOUR_MS, hourStartMs } from "../../../domain/calendar.ts";
import { LANGUAGES } from "../../../domain/language.ts";
import { systemNameIn } from "../../../messages/data/index.ts";
import { filterNotices } from "../../../messages/filters/index.ts";
import { dashboardMessages } from "../../../messages/index.ts";
import { format, language } from "../../language.ts";
import { hashOf, type Scene, useScene } from "../state/scene.ts";
import type { Theme } from "../state/use-theme.ts";
import { amongOf, causeText, t, troubleOf, whenText } from "../words.ts";
import { IconButton } from "./icon.tsx";
import { Search } from "./search.tsx";

const BADGES = {
  offline: "warning",
  past: "warning",
  noData: "warning",
  stale: "warning",
  stopped: "warning",
  behind: "warning",
  live: "live",
  ended: "",
  endedAtBusyHour: "",
  paused: "",
  replay: "",
};

export function Header({ chooseTheme }: { chooseTheme(theme: Theme): void }) {
  const scene = useScene();
  const { setup, clock, view, atMs, times, theme, byStock, lost, address, window } = scene;
  const otherTheme = theme === "dark" ? "light" : "dark";
  const phase = phaseOf(scene);
  // The past keeps a day's trips only by the hour. The note stays on the hour too, or the page would jump at each one.
  const isFine = atMs % HOUR_MS !== 0 || (window?.stepMs ?? HOUR_MS) < HOUR_MS;
  const isCut = isFine && view.deficitFrom === "trips" && atMs < clock.nowMs!;
  const countedTo = atMs % HOUR_MS === 0 ? times.ending(atMs) : times.time(hourStartMs(atMs));
  return (
    <header>
      <h1 class="brand">bicistream</h1>
      <time class="clock" dateTime={new Date(atMs).toISOString()} title={setup.timeZone}>
        <b>{times.ending(atMs)}</b> {times.endingDate(atMs)}
      </time>
      <div class="badges">
        {setup.system && !setup.simulated && (
          <bdi class="system">{printable(systemNameIn(language, setup.system))}</bdi>
        )}
        <span class={`badge ${BADGES[phase]}`}>{t(`phase.${phase}`)}</span>
        {setup.simulated && <span class="badge">{t("header.simulated")}</span>}
        {isCut && <span class="age">{t("header.countedTo", { time: countedTo })}</span>}
        {byStock && !lost && view.newestReadingMs !== null && (
          <span class="age">{t("header.age", { age: format.elapsed(atMs - view.newestReadingMs) })}</span>
        )}
      </div>
      <Search />
      <div class="preferences">
        {LANGUAGES.filter((other) => other !== language).map((other) => (
          <a key={other} href={`?lang=${other}${hashOf(address)}`} lang={other} hreflang={other}>
            {dashboardMessages(other)("ownName")}
          </a>
        ))}
        <IconButton
          icon={otherTheme === "dark" ? "moon" : "sun"}
          label={t(`header.${otherTheme}`)}
          onClick={() => chooseTheme(otherTheme)}
        />
      </div>
    </header>
  );
}

function phaseOf({ setup, clock, view, address, lost }: Scene): keyof typeof BADGES {
  if (lost) return "offline";
  if (address.atMs !== null) return "past";
  if (clock.phase === "ended") return view.deficitFrom === "trips" ? "endedAtBusyHour" : "ended";
  if (clock.phase === "replay") return clock.paused ? "paused" : "replay";
  if (view.deficitFrom === "stock" && view.newestReadingMs === null) return "noData";
  if (view.stale) return "stale";
  return clock.cause ? troubleOf(clock.cause, setup).effect : "live";
}

/** The filters, and every reason not to trust what the page shows. */
export function Notices() {
  const scene = useScene();
  const { lost, clock, view, atMs, byStock } = scene;
  const newestMs = view.newestReadingMs;
  const shows = { trips: view.deficitFrom === "trips", stock: newestMs !== null };
  const among = amongOf(scene);
  const trouble = !lost && clock.cause && troubleOf(clock.cause, scene.setup);
  return (
    <div class="notices" role="status">
      {filterNotices(scene.setup, shows, language).map(([label, text]) => (
        <p key={label} class="notice">
          <b>{label}</b> {text}
        </p>
      ))}
      {among && <p class="notice">{t("notice.among", { among })}</p>}
      {lost && <p class="notice">{t("notice.lost")}</p>}
      {trouble && (
        <p class="notice">
          {t(`notice.${trouble.effect}`)} {trouble.text}
        </p>
      )}
      {clock.setbacks.map((setback) => (
        <p key={setback.kind + setback.sinceMs} class="notice">
          {causeText(setback, scene.setup)}
        </p>
      ))}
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
