import "./styles/main.css";
import { render } from "preact";
import { useMemo } from "preact/hooks";
import { timesIn } from "../../messages/formats.ts";
import type { Events, View } from "../../monitor/protocol.ts";
import { language } from "../language.ts";
import { Detail } from "./detail/detail.tsx";
import { Overview } from "./map/overview.tsx";
import { Alerts, Silent } from "./parts/alerts.tsx";
import { Figures } from "./parts/figures.tsx";
import { Header, Notices } from "./parts/header.tsx";
import { Moves, Needs } from "./parts/needs.tsx";
import { Timeline } from "./parts/timeline.tsx";
import { Vans } from "./parts/vans.tsx";
import { WindowRanking } from "./parts/window-ranking.tsx";
import { type Scene, SceneContext, useAddress } from "./state/scene.ts";
import { useAnswer, useEvents } from "./state/server.ts";
import { type Theme, useTheme } from "./state/use-theme.ts";
import { t, troubleOf } from "./words.ts";

function App() {
  const { events, lost } = useEvents();
  const [theme, chooseTheme] = useTheme();
  const nowMs = events?.clock.nowMs ?? null;
  if (events && nowMs !== null)
    return <Dashboard events={events} nowMs={nowMs} lost={lost} theme={theme} chooseTheme={chooseTheme} />;
  return (
    <main class="waiting" aria-live="polite">
      <h1 class="brand">bicistream</h1>
      <p>{t(lost ? "reconnecting" : "waiting")}</p>
      {!lost && events?.clock.cause && <p class="notice">{troubleOf(events.clock.cause, events.setup).text}</p>}
    </main>
  );
}

interface DashboardProps {
  readonly events: Events;
  readonly nowMs: number;
  readonly lost: boolean;
  readonly theme: Theme;
  chooseTheme(theme: Theme): void;
}

const byId = <Item extends { id: string }>(items: readonly Item[]) => new Map(items.map((item) => [item.id, item]));

function Dashboard({ events, nowMs, lost, theme, chooseTheme }: DashboardProps) {
  const { setup, clock } = events;
  const [address, go] = useAddress();
  // Late data can change a past hour, so we request that hour again whenever the live view changes.
  const past = useAnswer<View>(address.atMs === null ? null : { path: "api/view", atMs: address.atMs }, events.view);
  const view = past?.value ?? events.view;
  const scene: Scene = {
    setup,
    clock,
    view,
    window: view.windows.find(({ name }) => name === address.window) ?? view.windows[0],
    fleet: past ? null : (events.vans ?? null),
    outlines: events.outlines,
    flows: past ? undefined : events.flows,
    atMs: past?.atMs ?? nowMs,
    stations: useMemo(() => byId(events.stations), [events.stations]),
    present: useMemo(() => view.stations.filter(({ absent }) => absent !== "retired"), [view]),
    statuses: useMemo(() => byId(view.stations), [view]),
    byStock: view.deficitFrom === "stock" || (view.newestReadingMs !== null && !view.stale),
    times: useMemo(() => timesIn(language, setup.timeZone), [setup.timeZone]),
    lost,
    theme,
    address,
    go,
  };

  return (
    <SceneContext.Provider value={scene}>
      <div class={lost ? "page lost" : "page"}>
        <Header chooseTheme={chooseTheme} />
        <Notices />
        <main>
          <Figures />
          <div class="column urgent">
            <Needs of="bikes" />
            <Needs of="docks" />
          </div>
          {scene.window && <WindowRanking window={scene.window} />}
          <Overview />
          <div class="column aside">
            {scene.fleet ? <Vans fleet={scene.fleet} /> : <Moves />}
            <Alerts />
            <Silent />
            {address.station !== null && <Detail id={address.station} />}
          </div>
        </main>
        <Timeline />
      </div>
    </SceneContext.Provider>
  );
}

render(<App />, document.getElementById("app")!);
