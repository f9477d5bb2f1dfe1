import type { SectionProps } from "../results.ts";
import { Busiest } from "./busiest.tsx";
import { Days } from "./days.tsx";
import { Deficit } from "./deficit.tsx";
import { Hours } from "./hours.tsx";
import { Riders } from "./riders.tsx";
import { Routes } from "./routes.tsx";
import { Stations } from "./stations.tsx";
import { Zones } from "./zones.tsx";

const sectionsOf = ({ contents: { ages, zones } }: SectionProps["results"]) =>
  [
    { id: "days", link: "Days", heading: "How much is it used?", Body: Days },
    { id: "deficit", link: "Deficit", heading: "Where do bikes drain away, and where do they pile up?", Body: Deficit },
    { id: "stations", link: "Stations", heading: "What is a station's week like?", Body: Stations },
    { id: "hours", link: "Hours", heading: ages ? "When does each age ride?" : "When do people ride?", Body: Hours },
    { id: "riders", link: "Riders", heading: "Who rides, and for how long?", Body: Riders },
    { id: "routes", link: "Routes", heading: "How long does a route take?", Body: Routes, isLeftOut: !ages },
    { id: "zones", link: "Zones", heading: "Which zones are used most?", Body: Zones, isLeftOut: !zones },
    { id: "busiest", link: "Busiest", heading: "Which stations stand out?", Body: Busiest },
  ].filter(({ isLeftOut }) => !isLeftOut);

export const Sections = ({ results }: SectionProps) => (
  <>
    <nav aria-label="Sections">
      {sectionsOf(results).map(({ id, link }) => (
        <a key={id} href={`#${id}`}>
          {link}
        </a>
      ))}
      {results.hasSheets && <a href="#van-routes">Vans</a>}
      <a href="#about">About</a>
    </nav>
    {sectionsOf(results).map(({ id, heading, Body }) => (
      <section key={id} id={id}>
        <h2>{heading}</h2>
        <Body results={results} />
      </section>
    ))}
  </>
);
