import { randomBytes } from "node:crypto";
import { join } from "node:path";
import { run } from "../java/toolchain.ts";

export interface Credentials {
  caFile: string;
  username: string;
  password: string;
  properties: Record<string, string>;
  /** SCRAM users live in the cluster's metadata, so they go in when the storage is formatted. */
  formatOptions: string[];
}

/** A new self-signed certificate for 127.0.0.1 and localhost, and one user for the listener named SASL_SSL. */
export async function makeCredentials(folder: string): Promise<Credentials> {
  const [username, password] = ["rider", randomBytes(12).toString("hex")];
  const [keyStore, caFile] = [join(folder, "broker.p12"), join(folder, "ca.pem")];
  const key = ["-keystore", keyStore, "-storepass", password, "-alias", "broker"];
  const subject = ["-dname", "CN=localhost", "-ext", "SAN=IP:127.0.0.1,DNS:localhost"];
  await run("keytool", ["-genkeypair", ...key, ...subject, "-keyalg", "EC", "-validity", "7"]);
  await run("keytool", ["-exportcert", ...key, "-rfc", "-file", caFile]);

  const scram = "org.apache.kafka.common.security.scram.ScramLoginModule required;";
  const plain = `org.apache.kafka.common.security.plain.PlainLoginModule required user_${username}="${password}";`;
  return {
    caFile,
    username,
    password,
    properties: {
      "ssl.keystore.type": "PKCS12",
      "ssl.keystore.location": keyStore,
      "ssl.keystore.password": password,
      "sasl.enabled.mechanisms": "PLAIN,SCRAM-SHA-256,SCRAM-SHA-512",
      "listener.name.sasl_ssl.plain.sasl.jaas.config": plain,
      "listener.name.sasl_ssl.scram-sha-256.sasl.jaas.config": scram,
      "listener.name.sasl_ssl.scram-sha-512.sasl.jaas.config": scram,
    },
    formatOptions: [256, 512].flatMap((bits) => ["-S", `SCRAM-SHA-${bits}=[name=${username},password=${password}]`]),
  };
}
