/** Makes the notifier from the options. No message here quotes a value, since any value may be a secret. */

import { NOTICE_KINDS, type NoticeKind } from "../../domain/alert.ts";
import { MINUTE_MS } from "../../domain/calendar.ts";
import { BicistreamError } from "../../domain/errors.ts";
import { type NoticeSource, Notifier } from "../../sinks/notices/notifier.ts";
import { Receiver } from "../../sinks/notices/receiver.ts";
import type { Context } from "../context.ts";
import { secretOf, textNamedBy } from "../options/secrets.ts";
import type { LanguageOptions } from "../options/shared.ts";

export interface NoticeOptions extends LanguageOptions {
  readonly notify?: string;
  readonly notifyFile?: string;
  /** In minutes. */
  readonly notifyAfter?: number;
  readonly notifyOn?: readonly NoticeKind[];
  readonly notifyKeyFile?: string;
}

type OpenNotifier = (source: NoticeSource) => Notifier;

/** Checks the options at once, before anything is opened. Undefined if no notices are wanted. */
export function noticesOf({ log }: Context, options: NoticeOptions): OpenNotifier | undefined {
  const { notify, notifyFile, notifyAfter = 0, notifyOn = NOTICE_KINDS, notifyKeyFile } = options;
  if (notify !== undefined && notifyFile !== undefined) {
    throw new BicistreamError("USAGE", "Give --notify or --notify-file, but not both.");
  }
  const address = notifyFile === undefined ? notify : textNamedBy("--notify-file", notifyFile);
  if (address === undefined) return undefined;
  const key = secretOf("notify-key", notifyKeyFile)?.trim() || null;
  const receiver = new Receiver(address.trim(), key);
  const rules = { afterMs: notifyAfter * MINUTE_MS, kinds: notifyOn, language: options.lang };
  return (source) => new Notifier(receiver, rules, source, log);
}
