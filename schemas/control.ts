/** The values of `NAME.control`. */
import type { Settings } from "../domain/settings.ts";
import type { System } from "../domain/system.ts";
import type { Warning } from "../domain/warning.ts";
import { form, ValueReader } from "./reader.ts";
import { Schema } from "./schema.ts";
import { type Branch, fromBranch, toBranch } from "./tagged.ts";

/** The version of all that a pipeline stores in Kafka: topics, keys, tallies and offsets' metadata. */
export const FORMAT = 2;

/** `NAME.movements` exists. The first such record wins. */
export interface InputRecord {
  readonly kind: "input";
  readonly format: number;
  /** A reset changes it. */
  readonly id: string;
  readonly partitions: number;
  readonly timeZone: string;
  /** A processor that was given no zone made the pipeline, so `timeZone` is a default that the first system replaces. */
  readonly timeZoneIsOpen?: boolean;
}

/** Whose data a producer brings. The first such record settles the id and zone; the last of that id, name and credit. */
export interface SystemRecord {
  readonly kind: "system";
  /** Of this declaration. */
  readonly id: string;
  readonly system: System;
}

/** `NAME.panes` and the output topics exist. The first such record wins. */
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

/** A value names its schema by fingerprint only, so writers announce theirs for readers of other versions. */
export interface SchemaRecord {
  readonly kind: "schema";
  readonly json: string;
}

/** A producer is starting. The first tells whether the pipeline is fed by files or a feed; the last, whose turn it is. */
export interface ClaimRecord {
  readonly kind: "claim";
  readonly id: string;
  readonly live: boolean;
}

/** How far a replay has come. Written in the same transaction as the facts that it counts. */
export interface ReplayRecord {
  readonly kind: "replay";
  readonly id: string;
  /** The version of the order in which its facts are published. Only the same order can go on from `published`. */
  readonly order: number;
  readonly files: readonly { readonly name: string; readonly sha256: string }[];
  readonly simulated: boolean;
  readonly published: number;
  /** Once it has ended: the hours, counted from 1970, in which its trips start. */
  readonly hours: readonly number[];
  /** One for each of the hours, or none. `file` is a place in `files`; `producers/replay/footprint.ts` explains the rest. */
  readonly samples?: readonly { file: number; trips: number; leastHash: number; hourly: boolean }[];
  readonly warnings?: readonly Warning[];
  /** By partition, the offset of the movements at which it began to send spans. Null in format 1. */
  readonly starts: readonly number[] | null;
  /** How many of its first facts were published in format 1, in no span. */
  readonly unsealed: number;
  /** Every fact has been sent once, so the hours and warnings are final. */
  readonly sent: boolean;
  /** All of it has been read back, too. */
  readonly ended: boolean;
}

export const namesOf = ({ files }: ReplayRecord): string => files.map(({ name }) => name).join(", ");

/** A processor writes this format to a pipeline that was made with an older one. Older releases refuse it from now on. */
export interface FormatRecord {
  readonly kind: "format";
  readonly id: string;
  readonly format: number;
}

/** A sink cannot read some panes, and asks their processor to check all of them. The last one for a partition counts. */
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
}

/** Something that a watcher remembers of its source, such as how far it has read. The last one of an id counts. */
export interface BookmarkRecord {
  readonly kind: "bookmark";
  readonly id: string;
  readonly json: string;
}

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

/** A frozen copy. `control.avsc` may gain union branches, and fields that have defaults. */
const format1 = Schema.load("control-format-1");

export const controlReader = () =>
  new ValueReader([form(control, ({ body }) => fromBranch<ControlRecord>(body))], [format1]);
