import { KAFKA, option } from "./groups.ts";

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
