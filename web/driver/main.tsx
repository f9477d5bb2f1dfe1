import "./driver.css";
import { render } from "preact";
import { useState } from "preact/hooks";
import type { FleetView, VanView } from "../../vans/live/protocol.ts";
import { useTheme } from "../dashboard/state/use-theme.ts";
import { driverAddress, pauseText, stopName, t, taskText } from "../dashboard/van-words.ts";
import { keepToken } from "../shared/browser.ts";
import { NextStop, Stepper } from "./next-stop.tsx";
import { type FleetLink, useFleet } from "./use-fleet.ts";

const number = Number(new URLSearchParams(location.search).get("van")) || null;

function App() {
  useTheme();
  const link = useFleet(number);
  const { fleet, status, refusal } = link;
  const van = fleet?.vans.find((other) => other.number === number);
  const isLocked = status === "needs_token";
  return (
    <main>
      <header>
        <h1>{number === null ? t("choose") : t("van", { number })}</h1>
        {fleet && van && t("load", { load: van.load, capacity: fleet.capacity })}
      </header>
      <div role="alert">
        {refusal && <p class="notice">{refusal}</p>}
        {status === "lost" && <p class="notice">{t("lost")}</p>}
        {status === "no_van" && (
          <p class="notice">
            {t("noSuchVan")} <a href={driverAddress(null)}>{t("chooseYours")}</a>
          </p>
        )}
      </div>
      {isLocked && <TokenForm link={link} />}
      {fleet && van && !isLocked && <Shift fleet={fleet} van={van} link={link} />}
      {number === null &&
        fleet?.vans.map((other) => (
          <a key={other.number} class="button" href={driverAddress(other.number)}>
            {t("van", { number: other.number })}
          </a>
        ))}
      {fleet?.simulated && <small>{t("simulated")}</small>}
      {fleet?.replay && <small>{t("replay")}</small>}
    </main>
  );
}

function Shift({ fleet, van, link }: { fleet: FleetView; van: VanView; link: FleetLink }) {
  const { heading, planned } = van;
  const isIdle = fleet.state === "working" && planned.length === 0;
  const waiting = pauseText(fleet) ?? t(isIdle ? "idle" : "planning");
  return (
    <>
      {heading ? (
        <NextStop key={heading.id} stop={heading} van={van} capacity={fleet.capacity} link={link} />
      ) : (
        <p class="card" role="status">
          {waiting}
        </p>
      )}
      {planned.length > 0 && (
        <section class="card" aria-label={t("later.title")}>
          <small>{t("later.note")}</small>
          {planned.map((stop) => (
            <p key={`${stop.station} ${stop.timeMs}`} class="later">
              <bdi>{stopName(stop)}</bdi> <span class={stop.bikes > 0 ? "over" : "short"}>{taskText(stop.bikes)}</span>
            </p>
          ))}
        </section>
      )}
      <LoadForm key={van.load} load={van.load} capacity={fleet.capacity} link={link} />
    </>
  );
}

function LoadForm({ load, capacity, link }: { load: number; capacity: number; link: FleetLink }) {
  const [count, setCount] = useState(Math.min(load, capacity));
  return (
    <details class="card">
      <summary>{t("count.title")}</summary>
      <Stepper label={t("count.label")} value={count} most={capacity} onChange={setCount} />
      <button
        type="button"
        disabled={count === load || link.isSending}
        onClick={() => link.report("load", { load: count })}
      >
        {t("count.save")}
      </button>
    </details>
  );
}

function TokenForm({ link }: { link: FleetLink }) {
  const [typed, setTyped] = useState("");
  const submit = (event: Event) => {
    event.preventDefault();
    keepToken(typed);
    void link.report("next");
  };
  // The field has no name, so that no browser could ever put the token in a query.
  return (
    <form class="card" onSubmit={submit}>
      <label for="token">{t("token.label")}</label>
      <input id="token" type="password" value={typed} onInput={(event) => setTyped(event.currentTarget.value)} />
      <button type="submit" class="primary">
        {t("token.continue")}
      </button>
    </form>
  );
}

render(<App />, document.body.querySelector("#app") ?? document.body);
