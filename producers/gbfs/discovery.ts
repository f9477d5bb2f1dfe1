/** Finds a feed's files from the address that the user gave. */
import { z } from "zod";
import { httpUrl, RequestFailure } from "../../common/http.ts";
import { printable } from "../../common/safe-text.ts";
import { type Client, type Download, download } from "./download.ts";
import { FILE_NAMES, type FileName, nameOf } from "./read/documents.ts";
import { fields, id, orNull } from "./read/values.ts";

export interface Links {
  readonly urls: Readonly<Partial<Record<FileName, URL>>> & { readonly station_status: URL };
  /** True if no `gbfs.json` lists the files. Their addresses are then guessed, and some files may not exist. */
  readonly guessed: boolean;
  /** The `system_id` under which a manifest names the feed. */
  readonly dataset: string | null;
  readonly ttlMs: number;
}

/** `wanted` holds system ids in order of preference. It is used if the address is a manifest of several systems. */
export async function discover(client: Client, wanted: readonly string[], stop: AbortSignal): Promise<Links> {
  const { home } = client.access;
  const linksAt = async (url: URL) => {
    const file = await download(url, client, stop);
    const chosen = chosenFeed(file, wanted);
    if (!chosen) return linksIn(file);
    return { ...linksIn(await download(chosen.url, client, stop)), dataset: chosen.dataset };
  };
  try {
    return await linksAt(home);
  } catch (error) {
    if (!(error instanceof RequestFailure) || error.temporary || error instanceof ChoiceNeeded) throw error;
    for (const url of alternativesTo(home, error)) {
      try {
        return await linksAt(url);
      } catch (later) {
        if (!(later instanceof RequestFailure) || later.temporary) throw later;
      }
    }
    throw error;
  }
}

/** Before 2.0, `gbfs.json` was optional, and a feed could be just a folder of files with the standard names. */
function alternativesTo(home: URL, { reply }: RequestFailure): URL[] {
  // Object stores answer 403 for a file that is not there.
  const isMissing = reply?.status === 404 || reply?.status === 403;
  if (isMissing && home.pathname.endsWith("/gbfs.json")) return [new URL("station_status.json", home)];
  if (home.pathname.endsWith(".json")) return [];
  const folder = new URL(home);
  folder.pathname = home.pathname.replace(/\/?$/, "/");
  return ["gbfs.json", "station_status.json"].map((name) => new URL(name, folder));
}

const feedList = fields({ feeds: z.array(orNull(fields({ name: z.string(), url: z.string() }))) });

function linksIn(file: Download): Links {
  const { envelope, url } = file;
  // Up to 2.x there is a list of feeds for each language. The counts are the same in all, so the first list that has
  // `station_status` is used.
  for (const candidate of [envelope.data, ...Object.values(envelope.data)]) {
    const feeds = feedList.safeParse(candidate).data?.feeds;
    const linkTo = (name: FileName) => feeds?.find((feed) => feed?.name.replace(/\.json$/, "") === name)?.url;
    if (linkTo("station_status") === undefined) continue;
    const urls = urlsOf((name) => {
      const link = linkTo(name);
      return link === undefined ? null : httpUrl(link, url);
    });
    return { urls, guessed: false, dataset: null, ttlMs: envelope.ttlMs };
  }
  return siblingsOf(file);
}

/** The address is that of one of the feed's files, so the others should differ from it only in their name. */
function siblingsOf({ envelope, url }: Download): Links {
  const own = nameOf(envelope);
  if (own === null) throw new RequestFailure("lists no station_status (only feeds with stations can be watched)");
  const at = url.href.lastIndexOf(own);
  const urls = urlsOf((name) => {
    if (name === own) return url;
    return at < url.origin.length
      ? new URL(`${name}.json`, url)
      : httpUrl(url.href.slice(0, at) + name + url.href.slice(at + own.length));
  });
  return { urls, guessed: true, dataset: null, ttlMs: 0 };
}

function urlsOf(urlOf: (name: FileName) => URL | null): Links["urls"] {
  const status = urlOf("station_status");
  if (!status) throw new RequestFailure("its link to station_status is not an http(s) URL");
  const found = FILE_NAMES.map((name) => [name, urlOf(name) ?? undefined]);
  return { ...Object.fromEntries(found), station_status: status };
}

class ChoiceNeeded extends RequestFailure {}

const versions = z.array(fields({ version: z.coerce.string(), url: z.string() }));
const manifest = fields({ datasets: z.array(orNull(fields({ system_id: id, versions }))) });
const NEWEST_KNOWN_MAJOR = 3;
const MOST_IDS_NAMED = 20;

/** The `gbfs.json` to which a 3.0 manifest leads, or null when the file is no manifest. */
function chosenFeed({ envelope, url }: Download, wanted: readonly string[]): { url: URL; dataset: string } | null {
  const datasets = manifest.safeParse(envelope.data).data?.datasets.filter((dataset) => dataset !== null);
  if (!datasets?.length) return null;
  const [named] = wanted.flatMap((name) => datasets.filter(({ system_id }) => system_id === name));
  const dataset = named ?? (datasets.length === 1 ? datasets[0] : undefined);
  if (!dataset) {
    const ids = datasets.slice(0, MOST_IDS_NAMED).map(({ system_id }) => printable(system_id));
    const list = ids.join(", ") + (datasets.length > ids.length ? ", …" : "");
    throw new ChoiceNeeded(`a manifest of ${datasets.length} systems; choose one with --system (${list})`);
  }
  const [newest] = dataset.versions
    .filter(({ version }) => Number.parseInt(version, 10) <= NEWEST_KNOWN_MAJOR)
    .sort((a, b) => Number.parseFloat(b.version) - Number.parseFloat(a.version));
  const feed = newest && httpUrl(newest.url, url);
  if (!feed) throw new RequestFailure(`a manifest with no http(s) link to a version from 1 to ${NEWEST_KNOWN_MAJOR}`);
  return { url: feed, dataset: dataset.system_id };
}
