import { useState } from "preact/hooks";
import { printable } from "../../domain/text.ts";
import type { FleetView, VanView } from "../../monitor/fleet/protocol.ts";
import { useTheme } from "../dashboard/state/use-theme.ts";
import { pauseText, taskText } from "../dashboard/van-words.ts";
import { NextStop } from "./next-stop.tsx";
import { Stepper } from "./stepper.tsx";
import { keepToken } from "./token.ts";
import { type Link, useFleet } from "./use-fleet.ts";

const number = Number(new URLSearchParams(location.search).get("van")) || null;

export function App() {
  useTheme();
  const link = useFleet(number);
  const { fleet, status, refusal } = link;
  const van = fleet?.vans.find((other) => other.number === number);
  const isLocked = status === "needs_token";
  return (
    <main>
      <header>
        <h1>{number === null ? "Choose your van" : `Van ${number}`}</h1>
        {fleet && van && `${van.load} of ${fleet.capacity} bikes`}
      </header>
      <div role="alert">
        {refusal && <p class="notice">{refusal}</p>}
        {status === "lost" && <p class="notice">The server does not answer. Trying again…</p>}
        {status === "no_van" && (
          <p class="notice">
            There is no such van. <a href="driver">Choose yours.</a>
          </p>
        )}
      </div>
      {isLocked && <TokenForm link={link} />}
      {fleet && van && !isLocked && <Shift fleet={fleet} van={van} link={link} />}
      {number === null &&
        fleet?.vans.map((other) => (
          <a key={other.number} class="button" href={`driver?van=${other.number}`}>
            Van {other.number}
          </a>
        ))}
      {fleet?.simulated && <small>Simulated data.</small>}
      {fleet?.replay && <small>This is a replay: its readings do not show what the vans do.</small>}
    </main>
  );
}

function Shift({ fleet, van, link }: { fleet: FleetView; van: VanView; link: Link }) {
  const { heading, planned } = van;
  const isIdle = fleet.state === "working" && planned.length === 0;
  const waiting = pauseText(fleet) ?? (isIdle ? "No stop is worth the drive just now." : "Planning your next stop…");
  return (
    <>
      {heading ? (
        <NextStop key={heading.id} stop={heading} van={van} capacity={fleet.capacity} link={link} />
      ) : (
        <p class="card" role="status">
          {printable(waiting)}
        </p>
      )}
      {planned.length > 0 && (
        <section class="card" aria-label="Later stops">
          <small>Later stops, which may change</small>
          {planned.map(({ station, name, timeMs, bikes }) => (
            <p key={`${station} ${timeMs}`} class="later">
              <bdi>{printable(name)}</bdi> <span class={bikes > 0 ? "over" : "short"}>{taskText(bikes)}</span>
            </p>
          ))}
        </section>
      )}
      <LoadForm key={van.load} load={van.load} capacity={fleet.capacity} link={link} />
    </>
  );
}

function LoadForm({ load, capacity, link }: { load: number; capacity: number; link: Link }) {
  const [count, setCount] = useState(Math.min(load, capacity));
  return (
    <details class="card">
      <summary>Correct the van's load</summary>
      <Stepper label="Bikes in the van" value={count} most={capacity} onChange={setCount} />
      <button
        type="button"
        disabled={count === load || link.isSending}
        onClick={() => link.report("load", { load: count })}
      >
        Save
      </button>
    </details>
  );
}

function TokenForm({ link }: { link: Link }) {
  const [typed, setTyped] = useState("");
  const submit = (event: Event) => {
    event.preventDefault();
    keepToken(typed);
    void link.report("next");
  };
  // The field has no name, so that no browser could ever put the token in a query.
  return (
    <form class="card" onSubmit={submit}>
      <label for="token">Enter the vans' token. This phone will remember it.</label>
      <input id="token" type="password" value={typed} onInput={(event) => setTyped(event.currentTarget.value)} />
      <button type="submit" class="primary">
        Continue
      </button>
    </form>
  );
}
