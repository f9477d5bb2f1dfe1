/** The values of `NAME.control`. */
import type { Day } from "../domain/calendar.ts";
import type { Settings } from "../domain/settings.ts";
import type { System } from "../domain/system.ts";
import type { Warning } from "../domain/warning.ts";
import { form, ValueReader } from "./reader.ts";
import { type Branch, fromBranch, Schema, toBranch } from "./schema.ts";

/** The version of all that a pipeline stores in Kafka: topics, keys, tallies and offsets' metadata. */
export const FORMAT = 3;

/** Declares that `NAME.movements` exists. If there are several such records, the first one counts. */
export interface InputRecord {
  readonly kind: "input";
  readonly format: number;
  /** A random id. A pipeline that is reset and made again gets a new one. */
  readonly id: string;
  readonly partitions: number;
  readonly timeZone: string;
  /**
   * True if the pipeline was made by a processor that was given no time zone. `timeZone` is then only a default, and
   * the zone of the first declared system replaces it.
   */
  readonly timeZoneIsOpen?: boolean;
  /** The secret that goes into the digest of a table's rider. A pipeline that was made before format 3 has none. */
  readonly userKey?: string | null;
}

/**
 * Declares the bike-share system whose data a producer publishes. The first such record fixes the system's id and time
 * zone. The last record with that id gives its name and credit.
 */
export interface SystemRecord {
  readonly kind: "system";
  /** The id of this declaration, not of the system. */
  readonly id: string;
  readonly system: System;
}

/** Declares that `NAME.panes` and the output topics exist. If there are several, the first one counts. */
export interface SettingsRecord {
  readonly kind: "analysis";
  readonly format: number;
  readonly id: string;
  /** The name of the pipeline whose movements it reads. */
  readonly input: string;
  readonly inputId: string;
  readonly partitions: number;
  readonly settings: Settings;
}

/**
 * A writer's schema. Values carry only a schema's fingerprint, so readers of other versions look the schema up here.
 */
export interface SchemaRecord {
  readonly kind: "schema";
  readonly json: string;
}

/**
 * Says that a producer is starting. The first claim decides whether the pipeline holds files or a live source. The last
 * claim says which producer may write now.
 */
export interface ClaimRecord {
  readonly kind: "claim";
  readonly id: string;
  readonly live: boolean;
}

/** How far a replay has come. Written in the same transaction as the facts that it counts. */
export interface ReplayRecord {
  readonly kind: "replay";
  readonly id: string;
  /**
   * The version of the order in which the facts are published. It covers their encoding too, and a replay can resume
   * only with the same version.
   */
  readonly order: number;
  readonly files: readonly { readonly name: string; readonly sha256: string }[];
  readonly simulated: boolean;
  readonly published: number;
  /** Once it has ended: the hours, counted from 1970, in which its trips start. */
  readonly hours: readonly number[];
  readonly warnings?: readonly Warning[];
  /** A reading that is dated later than this is rejected, also when the replay goes on days later. Null in order 1. */
  readonly beganMs?: number | null;
  /** How many of the first warnings are about files that were found beside its own, and not read. */
  readonly openingWarnings?: number;
  /** For each partition of the movements, the offset at which the replay began to send spans. Null in format 1. */
  readonly starts: readonly number[] | null;
  /** How many facts at the start of the replay were published in format 1, and so are in no span. */
  readonly unsealed: number;
  /** Every fact has been sent once, so the hours and warnings are final. */
  readonly sent: boolean;
  /** Every fact has been sent, and has also been read back from Kafka. */
  readonly ended: boolean;
  /** Whether some of its files give only the hour in which a trip starts. Order 1 does not say. */
  readonly hourlyStarts?: boolean;
  /** The options with which its files were read, as JSON. Null in order 1. */
  readonly readWith: string | null;
  /** What it holds, in order of date. Null until it has been sent, and in order 1. */
  readonly dates: readonly DateContents[] | null;
  /** The ids of the replays whose place it takes, and of those whose place they had taken. */
  readonly replaces: readonly string[];
  /** The movements of those replays that format 1 published. No seal says whose they are. */
  readonly replacedOffsets: readonly OffsetRange[];
}

/** What a replay holds of one local date, before any filter. */
export interface DateContents {
  readonly day: Day;
  trips: number;
  readings: number;
  /** Whether one of them is from `DAY_FROM_HOUR` or later. Earlier ones only spill over from the date before. */
  coversTrips: boolean;
  coversReadings: boolean;
  /** It changes when a trip or a reading does. */
  digest: number;
}

/** The offsets of one partition, from `from` up to but not including `to`. */
export interface OffsetRange {
  readonly partition: number;
  readonly from: number;
  readonly to: number;
}

/** How many of a replay's facts were published in format 1. */
export const unsealedIn = ({ starts, unsealed, published }: ReplayRecord): number => (starts ? unsealed : published);

export const namesOf = ({ files }: Pick<ReplayRecord, "files">): string => files.map(({ name }) => name).join(", ");

/** Declares that a processor now writes this format to an older pipeline. Older releases then refuse the pipeline. */
export interface FormatRecord {
  readonly kind: "format";
  readonly id: string;
  readonly format: number;
}

/**
 * Written by a sink that cannot read some panes. It asks the partition's processor to check all panes again. Only the
 * last request for each partition counts.
 */
export interface RequestRecord {
  readonly kind: "request";
  /** The partition. */
  readonly id: string;
  readonly nonce: string;
}

/** The replays that a checkpoint has proven, when they are too many for an offset's metadata. */
export interface ProvenRecord {
  readonly kind: "proven";
  /** The partition. */
  readonly id: string;
  readonly replays: readonly string[];
  /** The older parts of its coverage, each as JSON. */
  readonly parts: readonly string[];
}

/** Something that a watcher remembers about its source, such as how far it has read. The last for each id counts. */
export interface BookmarkRecord {
  readonly kind: "bookmark";
  readonly id: string;
  readonly json: string;
}

export const bookmark = (id: string, value: unknown): BookmarkRecord => ({
  kind: "bookmark",
  id,
  json: JSON.stringify(value),
});

export type ControlRecord =
  | InputRecord
  | SystemRecord
  | SettingsRecord
  | SchemaRecord
  | ClaimRecord
  | ReplayRecord
  | FormatRecord
  | RequestRecord
  | ProvenRecord
  | BookmarkRecord;

const control = Schema.load<{ body: Branch }>("control");

export const encodeControl = (record: ControlRecord): Uint8Array => control.encode({ body: toBranch(record) });

const KINDS = ["input", "analysis", "schema", "claim", "replay", "system", "format", "request", "proven", "bookmark"];

/** Every release writes such keys. So a value in an unknown schema is a newer release's only if it has one of them. */
export const isControlKey = (key: string | null): boolean => KINDS.some((kind) => key?.startsWith(`${kind}/`));

/** The schemas that releases wrote; never edit them. `control.avsc` may gain union branches, and fields with defaults. */
const released = ["control-format-1", "control-format-2"];

export const controlReader = () =>
  new ValueReader([form(control, ({ body }) => fromBranch<ControlRecord>(body))], released);
