import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { hostname } from "node:os";
import { resolve } from "node:path";
import { BicistreamError, codeOf } from "../domain/errors.ts";
import { type Connection, KafkaClient } from "../kafka/client.ts";
import { Link } from "../kafka/link.ts";
import type { Context } from "./context.ts";
import type { KafkaOptions } from "./options.ts";

function read(path: string, option: string): string {
  try {
    return readFileSync(path, "utf8");
  } catch (cause) {
    throw new BicistreamError("INPUT_MISSING", `Cannot read ${path}, given as ${option} (${codeOf(cause)}).`, {
      cause,
    });
  }
}

function tlsOf({ tls, tlsCa, tlsCert, tlsKey }: KafkaOptions): Connection["tls"] {
  if (!tlsCert !== !tlsKey)
    throw new BicistreamError("USAGE", "A client certificate needs both --tls-cert and --tls-key.");
  // Whoever puts the key itself in BICISTREAM_TLS_KEY would see it logged as the name of a missing file.
  if ([tlsCa, tlsCert, tlsKey].some((path) => path?.includes("-----BEGIN")))
    throw new BicistreamError("USAGE", "--tls-ca, --tls-cert and --tls-key take the name of a file, not its text.");
  if (!tls && !tlsCa && !tlsCert) return undefined;
  const passphrase = process.env.BICISTREAM_TLS_KEY_PASSPHRASE;
  return {
    ...(tlsCa && { ca: read(tlsCa, "--tls-ca") }),
    ...(tlsCert && tlsKey && { cert: read(tlsCert, "--tls-cert"), key: read(tlsKey, "--tls-key"), passphrase }),
  };
}

/** The password has no option of its own, since every user of a machine can see a command line. */
export function connectionOf(options: KafkaOptions): Connection {
  const { brokers, sasl, saslUsername, saslPasswordFile, replicas, topicConfig, sessionTimeout } = options;
  const password = saslPasswordFile
    ? read(saslPasswordFile, "--sasl-password-file").replace(/^\ufeff|\r?\n$/g, "")
    : process.env.BICISTREAM_SASL_PASSWORD;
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

/** A link to the cluster that the options name. It closes when the command is stopped. */
export function connect({ log, vitals, signal }: Context, options: KafkaOptions): Link {
  const client = new KafkaClient(connectionOf(options), log);
  vitals.findTrouble = () => client.trouble;
  return new Link(client, signal);
}

/** The same for a sink that is started again, and different for one that writes elsewhere. */
export const sinkId = (out: string): string =>
  createHash("sha256")
    .update(`${hostname()}:${resolve(out)}`)
    .digest("hex")
    .slice(0, 12);
