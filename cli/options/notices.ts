import { NOTICE_KINDS } from "../../domain/alert.ts";
import * as value from "../../pipeline/values.ts";
import { option } from "./groups.ts";

export const NOTICES = "Notices:";

export const notices = () =>
  [
    // With no parser, because commander would quote a wrong address, and it is a secret.
    option("--notify <url>", "POST lasting alerts here, such as to a Slack or Mattermost webhook"),
    option("--notify-file <file>", "read that address from a file, which other users cannot see"),
    option("--notify-after <min>", "minutes that an alert must last", value.minutes, 15),
    option("--notify-on <kinds>", `${NOTICE_KINDS.join(", ")} (default: all)`, value.noticeKinds),
    option("--notify-key-file <file>", "sign with this key; or put the key itself in BICISTREAM_NOTIFY_KEY"),
  ].map((member) => member.helpGroup(NOTICES));
