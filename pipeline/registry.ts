/** From the options for a Schema Registry to its client. */
import { RegistryClient } from "../sinks/topics/registry-client.ts";
import { passwordOf, pemFiles } from "./connection.ts";

export interface RegistryOptions {
  readonly schemaRegistry?: string;
  readonly schemaRegistryUsername?: string;
  readonly schemaRegistryPasswordFile?: string;
  readonly schemaRegistryCa?: string;
  readonly schemaRegistryCert?: string;
  readonly schemaRegistryKey?: string;
}

/** Checks the options, and asks the registry nothing yet. Undefined if no registry is wanted. */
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
