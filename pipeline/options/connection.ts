import { readFileSync } from "node:fs";
import { BicistreamError, codeOf } from "../../domain/errors.ts";
import { type Connection, KafkaClient, type Tls } from "../../kafka/client.ts";
import { Link } from "../../kafka/link.ts";
import { textOf } from "../../producers/input/text/encoding.ts";
import type { Context } from "../context.ts";
import type { KafkaOptions } from "./shared.ts";

function read(path: string, option: string): string {
  try {
    return textOf(readFileSync(path));
  } catch (cause) {
    throw new BicistreamError("INPUT_MISSING", `Cannot read ${path}, given as ${option} (${codeOf(cause)}).`, {
      cause,
    });
  }
}

const variableOf = (option: string) => `BICISTREAM_${option.toUpperCase().replaceAll("-", "_")}`;

/** Reads the files that `--PREFIX-ca`, `--PREFIX-cert` and `--PREFIX-key` name. Undefined if there are none. */
export function pemFiles(
  prefix: string,
  { ca, cert, key }: { ca?: string; cert?: string; key?: string },
): Tls | undefined {
  const [caOption, certOption, keyOption] = [`--${prefix}-ca`, `--${prefix}-cert`, `--${prefix}-key`];
  if (!cert !== !key)
    throw new BicistreamError("USAGE", `A client certificate needs both ${certOption} and ${keyOption}.`);
  // If a user put the key itself in BICISTREAM_TLS_KEY, the error about a missing file would log the key.
  if ([ca, cert, key].some((path) => path?.includes("-----BEGIN")))
    throw new BicistreamError(
      "USAGE",
      `${caOption}, ${certOption} and ${keyOption} take the name of a file, not its text.`,
    );
  if (!ca && !cert) return undefined;
  const passphrase = process.env[variableOf(`${prefix}-key-passphrase`)];
  return {
    ...(ca && { ca: read(ca, caOption) }),
    ...(cert && key && { cert: read(cert, certOption), key: read(key, keyOption), passphrase }),
  };
}

/**
 * Reads a password from `--PREFIX-password-file` or from the environment. No option takes the password itself, because
 * every user of a machine can see a command line.
 */
export const passwordOf = (prefix: string, file: string | undefined): string | undefined =>
  file
    ? read(file, `--${prefix}-password-file`).replace(/\n$/, "")
    : process.env[variableOf(`${prefix}-password`)] || undefined;

const tlsOf = ({ tls, tlsCa, tlsCert, tlsKey }: KafkaOptions): Connection["tls"] =>
  pemFiles("tls", { ca: tlsCa, cert: tlsCert, key: tlsKey }) ?? (tls && {});

export function connectionOf(options: KafkaOptions): Connection {
  const { brokers, sasl, saslUsername, saslPasswordFile, replicas, topicConfig, sessionTimeout } = options;
  const password = passwordOf("sasl", saslPasswordFile);
  if ((sasl || saslUsername) && !(sasl && saslUsername && password)) {
    const message = "SASL needs --sasl, --sasl-username, and either --sasl-password-file or BICISTREAM_SASL_PASSWORD.";
    throw new BicistreamError("USAGE", message);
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
