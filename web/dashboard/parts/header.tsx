import { printable } from "../../../domain/text.ts";
import { useScene } from "../state/scene.ts";
import type { Theme } from "../state/use-theme.ts";
import { durationText } from "../times.ts";
import { IconButton } from "./icon.tsx";
import { Search } from "./search.tsx";

export function Header({ chooseTheme }: { chooseTheme(theme: Theme): void }) {
  const { setup, view, atMs, times, theme, byStock, lost } = useScene();
  const other = theme === "dark" ? "light" : "dark";
  return (
    <header>
      <h1 class="brand">bicistream</h1>
      <time class="clock" dateTime={new Date(atMs).toISOString()} title={setup.timeZone}>
        <b>{times.ending(atMs)}</b> {times.endingDate(atMs)}
      </time>
      <div class="badges">
        {setup.system && !setup.simulated && <bdi class="system">{printable(setup.system.name)}</bdi>}
        <Phase />
        {setup.simulated && <span class="badge">Simulated data</span>}
        {byStock && !lost && view.newestReadingMs !== null && (
          <span class="age">Newest reading {durationText(atMs - view.newestReadingMs)} old</span>
        )}
      </div>
      <Search />
      <IconButton
        class="theme"
        icon={other === "dark" ? "moon" : "sun"}
        label={`Use the ${other} theme`}
        onClick={() => chooseTheme(other)}
      />
    </header>
  );
}

function Phase() {
  const { clock, view, address, lost } = useScene();
  if (lost) return <span class="badge warning">Offline</span>;
  if (address.atMs !== null) return <span class="badge warning">Looking back</span>;
  if (clock.phase === "ended") {
    return <span class="badge">Replay ended{view.deficitFrom === "trips" && " · last busy hour"}</span>;
  }
  if (clock.phase === "replay") return <span class="badge">{clock.paused ? "Replay paused" : "Replay"}</span>;
  if (view.deficitFrom === "stock" && view.newestReadingMs === null) return <span class="badge warning">No data</span>;
  if (view.stale) return <span class="badge warning">Stale</span>;
  return clock.trouble ? <span class="badge warning">Not updating</span> : <span class="badge live">Live</span>;
}
