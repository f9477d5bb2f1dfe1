import { counted } from "../../common/safe-text.ts";
import { type Day, dateText } from "../../domain/calendar.ts";
import { type BackupOptions, backUp, findOldDays } from "../../pipeline/admin/upkeep.ts";
import { runWatch, type WatchOptions } from "../../pipeline/commands/watch.ts";
import type { StateOptions } from "../../pipeline/options/shared.ts";
import type { Session } from "../session.ts";
import { confirmRemoval } from "../terminal/terminal.ts";

const megabytes = (bytes: number) => `${(bytes / 1e6).toFixed(1)} MB`;

export async function backup(_: Session, options: BackupOptions, target: string): Promise<void> {
  const { bytes, hasVans } = backUp(options, target);
  console.log(`Copied the store${hasVans ? " and the vans' folder" : ""} to ${target} (${megabytes(bytes)}).`);
}

export async function forget(session: Session, options: StateOptions & { before: Day; yes?: boolean }): Promise<void> {
  const { days, bytes, drop } = await findOldDays(session, options, options.before);
  const [first, last] = [days[0], days.at(-1)];
  if (first === undefined || last === undefined) return console.log(`No day lies before ${dateText(options.before)}.`);
  console.log(`The history has ${counted(days.length, "day")} from ${dateText(first)} to ${dateText(last)}.`);
  console.log(
    "Their readings and trips leave the store now. Their files, outages and alerts go when watch next starts.",
  );
  console.log(
    `To shrink the file, the rest is copied. For a moment, that takes up to ${megabytes(bytes)} more of the disk.`,
  );
  if (!options.yes) await confirmRemoval(session.signal);
  const left = drop();
  console.log(
    left === null
      ? "Removed. The file keeps its size, because the disk lacks that space or a backup is running. New days fill the gap."
      : `Removed. The store now takes ${megabytes(left)}.`,
  );
}

export async function watch(session: Session, options: WatchOptions, source: string | undefined): Promise<void> {
  session.runsUntilStopped();
  // An address may hold a key, and every user of a machine can see a command line.
  const feed = options.topic === undefined ? process.env.BICISTREAM_FEED?.trim() || undefined : undefined;
  await runWatch(session, options, source ?? feed);
}
