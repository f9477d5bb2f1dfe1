import { NOTICE_KINDS } from "../../domain/alert.ts";
import * as value from "../../pipeline/options/values.ts";
import { option } from "./groups.ts";

export const NOTICES = "Notices:";

export const notices = () =>
  [
    // This option has no parser, because commander would quote a wrong address in its error, and it is a secret.
    option("--notify <url>", "POST alerts that last to this address, such as a Slack or Mattermost webhook"),
    option("--notify-file <file>", "read that address from a file, which other users cannot see"),
    option("--notify-after <min>", "minutes that an alert must last before it is sent", value.minutes, 15),
    option("--notify-on <kinds>", `${NOTICE_KINDS.join(", ")} (default: all)`, value.noticeKinds),
    option("--notify-key-file <file>", "file with a key to sign notices; or set BICISTREAM_NOTIFY_KEY"),
  ].map((member) => member.helpGroup(NOTICES));
