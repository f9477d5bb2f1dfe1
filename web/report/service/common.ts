/** What the sections of the service report share. */
import type { OutageKind, ServiceLevels, ServiceMinutes } from "../../../domain/service.ts";
import { serviceMessages } from "../../../messages/index.ts";
import { kindsIn, lengthIn, shareOf } from "../../../sinks/report/service.ts";
import { format, language } from "../../language.ts";
import { COLOURS } from "../../shared/chart/style.ts";
import type { SectionProps } from "../results.ts";
import { figure } from "../tables/columns.ts";

export interface ServiceProps extends SectionProps {
  readonly service: ServiceLevels;
}

export const say = serviceMessages(language);

export const stateName = (kind: OutageKind): string => say(`state.${kind}`);

export const COLOUR_OF: Record<OutageKind, string> = {
  empty: COLOURS.loses,
  full: COLOURS.gains,
  closed: "var(--muted)",
  no_returns: COLOURS.pale,
};

export const lengthOf = (minutes: number): string => (minutes === 0 ? "0" : lengthIn(format, minutes));

/** A chart's axis runs from 0 to 100. */
export const inPercent = (share: number | null): number | null => (share === null ? null : 100 * share);
export const fromPercent = (value: number): string => format.percent(value / 100);

/** The share of each state, as the columns of a table. */
export const shareColumns = (service: ServiceLevels) =>
  kindsIn(service).map((kind) =>
    figure(stateName(kind), (row: ServiceMinutes) => shareOf(row[kind], row), format.percent),
  );

/** The share of each state, as stacked bars. A row with no observed time has the value null, not 0. */
export const shareSeries = (service: ServiceLevels) =>
  kindsIn(service).map((kind) => ({
    name: stateName(kind),
    colour: COLOUR_OF[kind],
    stack: "states",
    value: (row: Partial<ServiceMinutes>) => inPercent(shareOf(row[kind] ?? 0, { observed: row.observed ?? 0 })),
  }));
