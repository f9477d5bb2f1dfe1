import { counted } from "../../common/safe-text.ts";
import { BicistreamError } from "../../domain/errors.ts";
import { type Content, NotData } from "../input/containers/content.ts";
import { Spool } from "../input/containers/disk.ts";
import { Skips } from "../input/containers/skip.ts";
import { unpack } from "../input/containers/unpack.ts";
import { filesAt } from "../input/containers/walk.ts";
import { formatOf, startOf } from "../input/text/format.ts";
import { readRecords } from "../input/text/records.ts";
import type { Listing } from "./entry.ts";
import { ListingReader, STATION_TABLE } from "./listing-reader.ts";

type Note = (message: string) => void;

const NO_STATIONS = "holds neither stations, each with an id or a number, nor district outlines";

/** Reads catalogue files. They may use the same containers, encodings and CSV dialects as files of trips. */
export async function readListings(paths: readonly string[], note: Note, encoding?: string): Promise<Listing[]> {
  const spool = new Spool();
  const listings: Listing[] = [];
  const skips = new Skips(null, note);
  try {
    for (const path of paths) {
      const before = listings.length;
      for await (const file of filesAt(path, spool, skips)) {
        for await (const content of unpack(file, spool, skips)) {
          listings.push(...(await listingOrNone({ ...content, encoding }, note)));
        }
      }
      if (listings.length === before) throw new BicistreamError("CATALOGUE", `${path} ${NO_STATIONS}.`);
    }
    return listings;
  } finally {
    for (const { message } of skips.warnings) note(message);
    await spool.close();
  }
}

async function listingOrNone(content: Content, note: Note): Promise<Listing[]> {
  try {
    return [await listingOf(content, note)];
  } catch (error) {
    if (!(error instanceof NotData)) throw error;
    if (content.named) throw new BicistreamError("CATALOGUE", `${content.name} ${error.message}.`);
    note(`Skipped ${content.name}, which ${error.message}.`);
    return [];
  }
}

async function listingOf(content: Content, note: Note): Promise<Listing> {
  const format = await formatOf(content, [STATION_TABLE], await startOf(content));
  if (!format) throw new NotData(NO_STATIONS);
  const reader = new ListingReader(content.name);
  for await (const _ of readRecords(content, format, reader));

  const { listing, flaws, firstFlaw } = reader;
  if (listing.entries.length + listing.outlines.length + listing.feedEntries.length === 0) {
    throw new NotData(firstFlaw ? `${NO_STATIONS} (${firstFlaw})` : NO_STATIONS);
  }
  if (flaws > 0) note(`${content.name}: ${counted(flaws, "entry", "entries")} not read in full (${firstFlaw}).`);
  if (reader.isApiReply) {
    note(`${content.name} is a reply of EMT's API. Since 2023 its ids are new, and match no trip of the older system.`);
  }
  return listing;
}
