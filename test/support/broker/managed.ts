import { join } from "node:path";
import { scratchFolder } from "../cli.ts";
import { run } from "../java/toolchain.ts";
import { startCluster } from "./jvm.ts";
import { freePort } from "./ports.ts";

/** A self-signed certificate, and its key both plain and encrypted. */
export async function clientCertificate(commonName: string, passphrase = "not-a-secret") {
  const folder = scratchFolder();
  const [cert, key, encryptedKey] = ["cert", "key", "encrypted"].map((name) => join(folder, `${name}.pem`));
  const newKey = ["-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:prime256v1", "-nodes", "-keyout", key];
  await run("openssl", ["req", "-x509", ...newKey, "-subj", `/CN=${commonName}`, "-days", "7", "-out", cert]);
  await run("openssl", ["pkey", "-in", key, "-aes256", "-passout", `pass:${passphrase}`, "-out", encryptedKey]);
  return { cert, key, encryptedKey, passphrase };
}

/**
 * One broker as others run it: with Confluent Cloud's limits, and with ACLs. Whoever comes to `open`, or to `mutual`
 * with the certificate, may do anything. The user of `sasl` may do nothing yet. `misnamed` advertises a closed port.
 */
export async function startManagedCluster() {
  const address = async () => `127.0.0.1:${await freePort()}`;
  const [open, mutual, sasl, misnamed, closed, controller] = await Promise.all(Array.from({ length: 6 }, address));
  const certificate = await clientCertificate("trusted");
  const listeners = `PLAINTEXT://${open},SSL://${mutual},SASL_SSL://${sasl}`;
  const { stop, secure } = await startCluster({
    secure: true,
    properties: {
      listeners: `${listeners},MISNAMED://${misnamed},CONTROLLER://${controller}`,
      "advertised.listeners": `${listeners},MISNAMED://${closed}`,
      "listener.security.protocol.map":
        "PLAINTEXT:PLAINTEXT,MISNAMED:PLAINTEXT,CONTROLLER:PLAINTEXT,SSL:SSL,SASL_SSL:SASL_SSL",
      "controller.quorum.voters": `0@${controller}`,
      "listener.name.ssl.ssl.client.auth": "required",
      "ssl.truststore.type": "PEM",
      "ssl.truststore.location": certificate.cert,
      "authorizer.class.name": "org.apache.kafka.metadata.authorizer.StandardAuthorizer",
      "super.users": "User:ANONYMOUS;User:CN=trusted",
      "create.topic.policy.class.name": "ManagedPolicy",
      "group.min.session.timeout.ms": "6000",
    },
  });
  const { caFile, username, password } = secure;
  return { open, mutual, sasl, misnamed, closed, certificate, caFile, username, password, stop };
}
