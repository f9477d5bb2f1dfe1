import { usage } from "../../domain/errors.ts";
import { type Connection, KafkaClient, type Tls } from "../../kafka/client.ts";
import { Link } from "../../kafka/link.ts";
import { RegistryClient } from "../../sinks/topics/registry-client.ts";
import type { Context } from "../context.ts";
import { secretOf, textNamedBy } from "./secrets.ts";
import type { KafkaOptions } from "./shared.ts";

/** Reads the files that `--PREFIX-ca`, `--PREFIX-cert` and `--PREFIX-key` name. Undefined if there are none. */
function pemFiles(prefix: string, { ca, cert, key }: { ca?: string; cert?: string; key?: string }): Tls | undefined {
  const [caOption, certOption, keyOption] = [`--${prefix}-ca`, `--${prefix}-cert`, `--${prefix}-key`];
  if (!cert !== !key) throw usage(`A client certificate needs both ${certOption} and ${keyOption}.`);
  if (!ca && !cert) return undefined;
  const passphrase = secretOf(`${prefix}-key-passphrase`, undefined);
  return {
    ...(ca && { ca: textNamedBy(caOption, ca) }),
    ...(cert && key && { cert: textNamedBy(certOption, cert), key: textNamedBy(keyOption, key), passphrase }),
  };
}

const tlsOf = ({ tls, tlsCa, tlsCert, tlsKey }: KafkaOptions): Connection["tls"] =>
  pemFiles("tls", { ca: tlsCa, cert: tlsCert, key: tlsKey }) ?? (tls && {});

export function connectionOf(options: KafkaOptions): Connection {
  const { brokers, sasl, saslUsername, saslPasswordFile, replicas, topicConfig, sessionTimeout } = options;
  const password = secretOf("sasl-password", saslPasswordFile);
  if ((sasl || saslUsername) && !(sasl && saslUsername && password)) {
    throw usage("SASL needs --sasl, --sasl-username, and either --sasl-password-file or BICISTREAM_SASL_PASSWORD.");
  }
  return {
    brokers,
    replicas,
    topicConfig,
    sessionTimeoutMs: sessionTimeout && 1000 * sessionTimeout,
    tls: tlsOf(options),
    sasl: sasl && saslUsername && password ? { mechanism: sasl, username: saslUsername, password } : undefined,
  };
}

/** A link to the cluster. It closes when the work is stopped or ends. */
export function connect({ log, vitals, signal, defer }: Context, connection: Connection): Link {
  const link = new Link(new KafkaClient(connection, log), signal);
  vitals.alsoCheck(() => link.client.trouble);
  defer(() => link.close());
  return link;
}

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
    password: secretOf("schema-registry-password", options.schemaRegistryPasswordFile),
    tls: pemFiles("schema-registry", { ca, cert, key }),
  });
}
