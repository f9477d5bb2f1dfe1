/** The report's messages and names, in the page's language. */
import { capital } from "../../messages/formats.ts";
import { reportMessages } from "../../messages/index.ts";
import type { DayType, ReportRows } from "../../sinks/report/rows.ts";
import { wordingIn } from "../../sinks/report/wording.ts";
import { language } from "../language.ts";

export const t = reportMessages(language);
export const { ageName, weekdayName, hoursName, seconds } = wordingIn(language);

export const ageLabel = (code: number): string => capital(ageName(code));
export const dayTypeName = (type: DayType): string => t(`dayType.${type}`);

export const inMinutes = (durationS: number | null): number | null => (durationS === null ? null : durationS / 60);

/** `Mean of 4 Mondays` */
export const meanOfWeekdays = ({ weekday, days }: ReportRows["weekdays"]): string =>
  t("meanOfWeekdays", { count: days, singular: weekdayName(weekday), plural: t("weekdays", { day: weekday }) });
