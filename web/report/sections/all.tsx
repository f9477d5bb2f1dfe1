import type { ServiceLevels } from "../../../domain/service.ts";
import type { Results, SectionProps } from "../results.ts";
import { say } from "../service/common.ts";
import { Longest, LostRentals, Neighbours } from "../service/outages.tsx";
import { Places } from "../service/places.tsx";
import { Times } from "../service/times.tsx";
import { t } from "../words.ts";
import { Busiest } from "./busiest.tsx";
import { Days } from "./days.tsx";
import { Deficit } from "./deficit.tsx";
import { Hours } from "./hours.tsx";
import { Riders } from "./riders.tsx";
import { Routes } from "./routes.tsx";
import { Stations, Zones } from "./stations.tsx";

const OF_TRIPS = [
  ["days", Days],
  ["deficit", Deficit],
  ["stations", Stations],
  ["hours", Hours],
  ["riders", Riders],
  ["routes", Routes],
  ["zones", Zones],
  ["busiest", Busiest],
] as const;

const OF_SERVICE = [
  ["service", "where", Places],
  ["service-times", "when", Times],
  ["outages", "longest", Longest],
  ["neighbours", "pairs", Neighbours],
  ["lost-rentals", "lost", LostRentals],
] as const;

function tripSections(results: Results) {
  const { ages, zones } = results.contents;
  return OF_TRIPS.filter(([id]) => (id !== "routes" || ages) && (id !== "zones" || zones)).map(([id, Body]) => ({
    id,
    link: t(`${id}.link`),
    heading: t(id === "hours" && ages ? "hours.headingByAge" : `${id}.heading`),
    body: <Body results={results} />,
  }));
}

const serviceSections = (results: Results, service: ServiceLevels) =>
  OF_SERVICE.map(([id, key, Body]) => ({
    id,
    link: say(`${key}.link`),
    heading: say(`${key}.heading`),
    body: <Body results={results} service={service} />,
  }));

export function Sections({ results }: SectionProps) {
  const sections = [
    ...(results.rows("days").length > 0 ? tripSections(results) : []),
    ...(results.service ? serviceSections(results, results.service) : []),
  ];
  return (
    <>
      <nav aria-label={t("nav.label")}>
        {sections.map(({ id, link }) => (
          <a key={id} href={`#${id}`}>
            {link}
          </a>
        ))}
        {results.hasSheets && <a href="#van-routes">{t("nav.vans")}</a>}
        {document.getElementById("own-tables") && <a href="#own-tables">{t("nav.own")}</a>}
        <a href="#about">{t("nav.about")}</a>
      </nav>
      {sections.map(({ id, heading, body }) => (
        <section key={id} id={id}>
          <h2>{heading}</h2>
          {body}
        </section>
      ))}
    </>
  );
}
