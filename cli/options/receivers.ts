import { NOTICE_KINDS } from "../../domain/alert.ts";
import * as value from "../../pipeline/options/values.ts";
import { KAFKA, option } from "./groups.ts";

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

export const REGISTRY = "Schema Registry:";

// This option has no parser, because commander would quote a wrong address, which may hold a password.
export const registryAddress = (help: string) => option("--schema-registry <url>", help);

export const registry = () => [
  registryAddress("also publish NAME.registry.windows, .stock and .alerts, in Confluent's framing").helpGroup(KAFKA),
  ...[
    option("--schema-registry-username <name>", "user name for basic authentication"),
    option(
      "--schema-registry-password-file <file>",
      "file with the password; or set BICISTREAM_SCHEMA_REGISTRY_PASSWORD",
    ),
    option("--schema-registry-ca <file>", "certificates to trust, in PEM"),
    option("--schema-registry-cert <file>", "a client certificate, in PEM"),
    option(
      "--schema-registry-key <file>",
      "the certificate's key; a passphrase goes in BICISTREAM_SCHEMA_REGISTRY_KEY_PASSPHRASE",
    ),
  ].map((member) => member.helpGroup(REGISTRY)),
];
