/** The values of `NAME.control`. */
import type { Settings } from "../domain/settings.ts";
import type { System } from "../domain/system.ts";
import type { Warning } from "../domain/warning.ts";
import { form, ValueReader } from "./reader.ts";
import { Schema } from "./schema.ts";
import { type Branch, fromBranch, toBranch } from "./tagged.ts";

/** The version of all that a pipeline stores in Kafka: topics, keys, tallies and offsets' metadata. */
export const FORMAT = 1;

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
  readonly ended: boolean;
}

export type ControlRecord = InputRecord | SystemRecord | SettingsRecord | SchemaRecord | ClaimRecord | ReplayRecord;

const control = Schema.load<{ body: Branch }>("control");

export const encodeControl = (record: ControlRecord): Uint8Array => control.encode({ body: toBranch(record) });

/** A frozen copy. `control.avsc` may gain union branches, and fields that have defaults. */
const format1 = Schema.load("control-format-1");

export const controlReader = () =>
  new ValueReader([form(control, ({ body }) => fromBranch<ControlRecord>(body))], [format1]);
