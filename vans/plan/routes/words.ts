import { counted } from "../../../common/safe-text.ts";
import { bandHours, clockText } from "../../../domain/calendar.ts";
import type { BandRounds } from "./rounds.ts";

/** `weekday 06:00–09:00` */
export const bandName = ({ dayType, band }: Pick<BandRounds, "dayType" | "band">): string =>
  `${dayType} ${bandHours(band)
    .map((hour) => clockText(60 * hour))
    .join("–")}`;

export const whatToDo = (bikes: number): string =>
  bikes === 0 ? "No bikes to move" : `${bikes > 0 ? "Pick up" : "Leave"} ${counted(Math.abs(bikes), "bike")}`;
