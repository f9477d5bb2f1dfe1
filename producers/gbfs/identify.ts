/** Finds out which system a feed belongs to. This happens before a store or a topic is opened for its data. */
import { createHash } from "node:crypto";
import { httpUrl } from "../../common/http.ts";
import { isSameSystem, type System, type SystemOptions, withOptions } from "../../domain/system.ts";
import { timeZoneAt } from "../time-zone.ts";
import { discover } from "./discovery.ts";
import { download } from "./download.ts";
import { FeedFailure } from "./failure.ts";
import { type Envelope, entriesOf } from "./read/documents.ts";
import { informationEntry, systemInformationOf } from "./read/information-entry.ts";
import type { PollContext } from "./schedule.ts";

export interface IdentityOptions extends SystemOptions {
  /** The system of the data that is kept already, if any. */
  readonly known?: System | null | undefined;
}

/** An id for a feed with no `system_id`. A path may hold a key, so only a digest of it is kept. */
function addressId({ host, pathname }: URL): string {
  const folder = pathname.replace(/\/([^/]*\.json)?$/, "");
  return `${host}/${createHash("sha256").update(folder).digest("hex").slice(0, 8)}`;
}

export const wantedBy = ({ system, known }: IdentityOptions): string[] => [system ?? [], known?.id ?? []].flat();

/** Applies the user's options. If `--system` only chose an id from a manifest, the feed's own name is kept. */
export const withGiven = (system: System, options: SystemOptions, id: string | null = system.id): System =>
  withOptions(system, { ...options, system: options.system === id ? undefined : options.system });

/**
 * Throws a `FeedFailure` if the feed cannot be reached. With `patient`, it also throws if a file that describes the
 * system fails temporarily. Without that file we would have to guess an id or a time zone, and the guess would be
 * stored permanently.
 */
export async function identify(
  options: IdentityOptions,
  context: PollContext,
  patient: boolean,
  stop: AbortSignal,
): Promise<System> {
  const { access, log } = context;
  const { urls, dataset } = await discover(context, wantedBy(options), stop);

  let outOfOrder = false;
  const optional = async <Content>(url: URL | undefined, read: (file: Envelope) => Content) => {
    try {
      return url ? read((await download(url, context, stop)).envelope) : null;
    } catch (error) {
      if (!(error instanceof FeedFailure) || (error.temporary && patient) || stop.aborted) throw error;
      outOfOrder ||= error.temporary;
      return null;
    }
  };

  const declared = await optional(urls.system_information, systemInformationOf);
  if (outOfOrder && options.known) return withGiven(options.known, options);
  const id = declared?.id ?? dataset ?? addressId(access.home);
  // A feed that was first known by its address stays the same system when it starts to give an id.
  const isKnown = [id, addressId(access.home)].some((id) => options.known && isSameSystem(options.known, { id }));
  const known = isKnown ? options.known : null;

  // The stored days begin and end in the known time zone, so that zone is kept, whatever the feed says now.
  let timeZone = options.timeZone ?? known?.timeZone ?? declared?.timeZone ?? null;
  if (timeZone === null) {
    timeZone = await timeZoneAt((await optional(urls.station_information, placesIn)) ?? []);
    const choice = timeZone === null ? "UTC is used" : `${timeZone} is used, where its stations are`;
    log.warn(`The feed names no time zone, so ${choice}. To choose another, give --time-zone.`);
  } else if (!options.timeZone && declared?.timeZone && declared.timeZone !== timeZone) {
    log.warn(`The feed's time zone is ${declared.timeZone}, but the data kept so far is in ${timeZone}, which stays.`);
  }

  const terms = httpUrl(declared?.licence ?? "");
  const system = {
    id: known?.id || id,
    name: declared?.name ?? dataset ?? access.home.hostname,
    timeZone: timeZone ?? "UTC",
    credit: declared?.credit ?? null,
    licence: terms ? access.withoutKeys(terms) : (declared?.licence ?? null),
  };
  return withGiven(system, options, dataset);
}

const placesIn = (file: Envelope) =>
  entriesOf(file).flatMap((raw) => informationEntry.safeParse(raw).data?.station.place ?? []);
