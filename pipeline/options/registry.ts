/** Makes the client of a Schema Registry from the options. */
import { RegistryClient } from "../../sinks/topics/registry-client.ts";
import { passwordOf, pemFiles } from "./connection.ts";

export interface RegistryOptions {
  readonly schemaRegistry?: string;
  readonly schemaRegistryUsername?: string;
  readonly schemaRegistryPasswordFile?: string;
  readonly schemaRegistryCa?: string;
  readonly schemaRegistryCert?: string;
  readonly schemaRegistryKey?: string;
}

/** Checks the options, without contacting the registry. Returns undefined if no registry is wanted. */
export function registryOf(options: RegistryOptions): RegistryClient | undefined {
  if (options.schemaRegistry === undefined) return undefined;
  const { schemaRegistryCa: ca, schemaRegistryCert: cert, schemaRegistryKey: key } = options;
  return new RegistryClient({
    url: options.schemaRegistry.trim(),
    username: options.schemaRegistryUsername,
    password: passwordOf("schema-registry", options.schemaRegistryPasswordFile),
    tls: pemFiles("schema-registry", { ca, cert, key }),
  });
}
