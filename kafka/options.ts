import { createSecureContext } from "node:tls";
import { messageOf, usage } from "../domain/errors.ts";

/** Each is the text of a PEM file. `cert` and `key` are a client certificate. */
export interface Tls {
  readonly ca?: string;
  readonly cert?: string;
  readonly key?: string;
  readonly passphrase?: string;
}

/** How to reach a cluster, and what to ask of it. */
export interface Connection {
  /** Each as `host:port`. */
  readonly brokers: readonly string[];
  /** With `sasl`, every broker that is not on this machine is reached through TLS, unless this is `false`. */
  readonly tls?: Tls | false;
  readonly sasl?: {
    readonly mechanism: "plain" | "scram-sha-256" | "scram-sha-512";
    readonly username: string;
    readonly password: string;
  };
  /** The replicas of each topic that we create. The default is three, or the number of brokers if that is lower. */
  readonly replicas?: number;
  /** More settings for the topics that we create. An empty value replaces our setting with the broker's default. */
  readonly topicConfig?: Readonly<Record<string, string>>;
  /** A dead processor's partitions move after this long. Default 8000. */
  readonly sessionTimeoutMs?: number;
}

/** By default, brokers accept no session time-out below 6 s. */
export const DEFAULT_SESSION_TIMEOUT_MS = 8000;

/** Refuses bad settings at once. Later they would look like a broker that cannot be reached. */
export function checkConnection({ tls, replicas, sessionTimeoutMs }: Connection): void {
  const isWhole = (value: number, least: number, most: number) =>
    Number.isInteger(value) && value >= least && value <= most;
  if (!isWhole(replicas ?? 1, 1, 2 ** 15 - 1)) throw usage("The number of replicas must be a whole number from 1.");
  if (!isWhole(sessionTimeoutMs ?? 1000, 1000, 3_600_000))
    throw usage("The session time-out must be from one second to one hour.");
  if (!tls || (tls.cert === undefined && tls.key === undefined)) return;
  if (!tls.cert || !tls.key) throw usage("A client certificate needs both the certificate and its key.");
  try {
    createSecureContext(tls);
  } catch (error) {
    // OpenSSL's reason never quotes the key.
    const reason = messageOf(error).replace(/^.*::/, "");
    throw usage(
      `Cannot use the client certificate (${reason}); it and its key must be PEM and belong together, ` +
        "and an encrypted key needs its passphrase.",
    );
  }
}
