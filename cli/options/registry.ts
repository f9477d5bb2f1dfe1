import { KAFKA, option } from "./groups.ts";

export const REGISTRY = "Schema Registry:";

// With no parser, because commander would quote a wrong address, and it may hold a password.
export const registryAddress = (help: string) => option("--schema-registry <url>", help);

export const registry = () => [
  registryAddress("also publish NAME.registry.windows, .stock and .alerts, in Confluent's framing").helpGroup(KAFKA),
  ...[
    option("--schema-registry-username <name>", "for basic authentication"),
    option(
      "--schema-registry-password-file <file>",
      "or put the password itself in BICISTREAM_SCHEMA_REGISTRY_PASSWORD",
    ),
    option("--schema-registry-ca <file>", "certificates to trust, in PEM"),
    option("--schema-registry-cert <file>", "a client certificate, in PEM"),
    option("--schema-registry-key <file>", "its key; a passphrase goes in BICISTREAM_SCHEMA_REGISTRY_KEY_PASSPHRASE"),
  ].map((member) => member.helpGroup(REGISTRY)),
];
