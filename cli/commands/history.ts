import { type Day, dateText } from "../../domain/calendar.ts";
import { counted } from "../../domain/text.ts";
import { backUp, findOldDays } from "../../pipeline/history/upkeep.ts";
import type { StateOptions } from "../../pipeline/options.ts";
import type { Session } from "../session.ts";
import { confirmRemoval } from "../terminal/confirm.ts";

const megabytes = (bytes: number) => `${(bytes / 1e6).toFixed(1)} MB`;

export async function backup(_: Session, options: StateOptions, target: string): Promise<void> {
  console.log(`Copied the store to ${target} (${megabytes(backUp(options, target))}).`);
}

export async function forget(session: Session, options: StateOptions & { before: Day; yes?: boolean }): Promise<void> {
  const { days, drop } = await findOldDays(session, options, options.before);
  const [first, last] = [days[0], days.at(-1)];
  if (first === undefined || last === undefined) return console.log(`No day lies before ${dateText(options.before)}.`);
  console.log(`The history has ${counted(days.length, "day")} from ${dateText(first)} to ${dateText(last)}.`);
  console.log(
    "Their readings and trips leave the store now. Their files, outages and alerts go when watch next starts.",
  );
  if (!options.yes) await confirmRemoval(session.signal);
  console.log(`Removed. The store now takes ${megabytes(drop())}.`);
}
