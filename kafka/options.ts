import { createSecureContext } from "node:tls";
import { BicistreamError, messageOf } from "../domain/errors.ts";

/** How to reach a cluster, and what to ask of it. */
export interface Connection {
  /** Each as `host:port`. */
  readonly brokers: readonly string[];
  /** Each is the text of a PEM file. `cert` and `key` are a client certificate. */
  readonly tls?: { readonly ca?: string; readonly cert?: string; readonly key?: string; readonly passphrase?: string };
  readonly sasl?: {
    readonly mechanism: "plain" | "scram-sha-256" | "scram-sha-512";
    readonly username: string;
    readonly password: string;
  };
  /** Of the topics that we create. By default three, or as many as the cluster has brokers. */
  readonly replicas?: number;
  /** More settings for the topics that we create. An empty value leaves one of ours to the broker. */
  readonly topicConfig?: Readonly<Record<string, string>>;
  /** A dead processor's partitions move after this long. Default 8000. */
  readonly sessionTimeoutMs?: number;
}

/** Brokers accept no less than 6 s by default. */
export const DEFAULT_SESSION_TIMEOUT_MS = 8000;

const wrong = (message: string) => new BicistreamError("USAGE", message);

/** Refuses at once what would otherwise look like a broker that cannot be reached. */
export function checkConnection({ tls, replicas, sessionTimeoutMs }: Connection): void {
  const isWhole = (value: number, least: number, most: number) =>
    Number.isInteger(value) && value >= least && value <= most;
  if (!isWhole(replicas ?? 1, 1, 2 ** 15 - 1)) throw wrong("The number of replicas must be a whole number from 1.");
  if (!isWhole(sessionTimeoutMs ?? 1000, 1000, 3_600_000))
    throw wrong("The session time-out must be from one second to one hour.");
  if (tls?.cert === undefined && tls?.key === undefined) return;
  if (!tls.cert || !tls.key) throw wrong("A client certificate needs both the certificate and its key.");
  try {
    createSecureContext(tls);
  } catch (error) {
    // OpenSSL's reason never quotes the key.
    const reason = messageOf(error).replace(/^.*::/, "");
    throw wrong(
      `Cannot use the client certificate (${reason}); it and its key must be PEM and belong together, ` +
        "and an encrypted key needs its passphrase.",
    );
  }
}
