import { readFileSync } from "node:fs";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { replay } from "../../index.ts";
import { describeTopic } from "../../kafka/admin.ts";
import { allow, createTopics, rightsOf, runPrintedScripts } from "../support/administrator.ts";
import { clientCertificate, startManagedCluster } from "../support/broker/managed.ts";
import { describeWithJvm } from "../support/broker/suite.ts";
import { cleanUp, scratchFolder, start } from "../support/cli.ts";
import { testLink } from "../support/client.ts";
import { embeddedResults, expectFailure, expectSameFiles, someFiles, TestPipeline } from "../support/pipeline.ts";
import { writeTrips } from "../support/trips.ts";

describeWithJvm("on a cluster that others run", () => {
  let cluster;
  let files;
  beforeAll(async () => {
    [cluster, files] = [await startManagedCluster(), someFiles()];
  });
  afterAll(async () => {
    await cluster?.stop();
    await cleanUp();
  });

  test("a topic that the service refuses is named, with the broker's reason", async () => {
    const pipeline = new TestPipeline(cluster.open);
    await Promise.all([
      expectFailure(
        pipeline.replay(files, "--topic-config", "segment.bytes=2000000"),
        new RegExp(`refused to create the topic ${pipeline.name}\\.\\w+ \\(segment.bytes must be at least 52428800\\)`),
      ),
      expectFailure(pipeline.replay(files, "--replicas", 3), /create the topic .*only 1 broker.*--replicas/),
    ]);
  });

  test("an advertised listener that cannot be reached is named as such", async () => {
    const pipeline = new TestPipeline(cluster.misnamed);
    const sentence = new RegExp(`Kafka answers, but sends us on to ${cluster.closed}.*; its advertised.listeners`);
    await Promise.all([pipeline.run(files), pipeline.start("reset", "--yes")].map((c) => expectFailure(c, sentence)));
  });

  test("the session time-out reaches run's workers, and one that the broker refuses is named", async () => {
    await expectFailure(new TestPipeline(cluster.open).run(files, "--session-timeout", 2), /set --session-timeout/);
  });

  describe("with client certificates", () => {
    const keyLine = (path) => readFileSync(path, "utf8").split("\n")[1];

    test("run and its workers get in, within the service's limits, and log no key", async () => {
      const { cert, encryptedKey, passphrase } = cluster.certificate;
      const { name, out } = new TestPipeline(cluster.mutual);
      const tls = ["--tls-ca", cluster.caFile, "--tls-cert", cert, "--tls-key", encryptedKey];
      const kafka = ["--brokers", cluster.mutual, "--name", name, "--session-timeout", 45, ...tls];
      const env = { BICISTREAM_TLS_KEY_PASSPHRASE: passphrase };
      const { stderr } = await start(["run", ...files, "--out", out, "--log-level", "debug", ...kafka], {
        env,
      }).succeeds();
      expect(JSON.parse(readFileSync(`${out}/summary.json`, "utf8"))).toMatchObject({ complete: true, counted: 3000 });
      for (const secret of [passphrase, keyLine(encryptedKey)]) expect(stderr).not.toContain(secret);
    });

    test("the API gets in, and makes topics with the settings that it is given", async () => {
      const [ca, cert, key] = [cluster.caFile, cluster.certificate.cert, cluster.certificate.key].map((path) =>
        readFileSync(path, "utf8"),
      );
      const topicConfig = { "segment.bytes": "60000000" };
      const kafka = { brokers: [cluster.mutual], name: "api", tls: { ca, cert, key }, replicas: 1, topicConfig };
      expect(await replay(files, { kafka }).done).toMatchObject({ counted: 3000 });
      const link = testLink(cluster.open);
      expect(await describeTopic(link, "api.results").finally(link.close)).toMatchObject(topicConfig);
    });

    test("none, an untrusted one, and one with the wrong key each get a sentence", async () => {
      const stranger = await clientCertificate("stranger");
      const status = (...args) => new TestPipeline(cluster.mutual).start("status", "--tls-ca", cluster.caFile, args);
      const wanted = /wants a client certificate that it trusts.*--tls-cert/;
      await expectFailure(status(), wanted);
      await expectFailure(status("--tls-cert", stranger.cert, "--tls-key", stranger.key), wanted);
      const keyText = readFileSync(stranger.key, "utf8");
      for (const key of [stranger.key, cluster.certificate.encryptedKey, keyText]) {
        const command = status("--tls-cert", cluster.certificate.cert, `--tls-key=${key}`);
        expect(await command.exited).toBe(key === keyText ? 1 : 2);
        expect(command.stderr).toMatch(
          key === keyText ? /file that --tls-key names/ : /Cannot use the client certificate/,
        );
        expect(command.stderr).not.toContain(keyLine(stranger.key));
      }
    });
  });

  describe("with ACLs", () => {
    const login = () => [
      ...["--tls-ca", cluster.caFile, "--sasl", "plain", "--sasl-username", cluster.username],
      ...["--sasl-password-file", writeTrips(scratchFolder(), [cluster.password], "password")],
    ];

    test("what the topics command prints is enough for every stage, and for a second analysis", async () => {
      const [pipeline, second] = [new TestPipeline(cluster.sasl), new TestPipeline(cluster.sasl)];
      const common = ["--replicas", 1, "--partitions", 2, "--principal", `User:${cluster.username}`];
      const analysis = ["--input", pipeline.name];
      await runPrintedScripts(
        cluster.open,
        ["--name", pipeline.name, ...common],
        ["--name", second.name, ...analysis, ...common],
      );
      await pipeline.run(files, login()).succeeds();
      expectSameFiles(pipeline.files, await embeddedResults(files));
      const commands = [
        pipeline.start("status", login()),
        pipeline.start("tail", "alerts", login()),
        second.process(analysis, "--until-done", login()),
        second.sink("--until-done", login()),
      ];
      await Promise.all(commands.map((command) => command.succeeds()));
      expect(second.summary).toMatchObject({ complete: true, counted: 3000 });
      await expectFailure(
        pipeline.start("reset", "--yes", login()),
        new RegExp(`Delete on the topic ${pipeline.name}`),
      );
    });

    test.concurrent.each(rightsOf("any"))("without %s on the %s, that right is named", async (operation, resource) => {
      const administered = new TestPipeline(cluster.open);
      const others = rightsOf("any").filter((right) => right[0] !== operation || right[1] !== resource);
      await Promise.all([createTopics(administered), allow(administered, `User:${cluster.username}`, others)]);
      await expectFailure(
        new TestPipeline(cluster.sasl, administered.name).run(files, login()),
        new RegExp(`lack the right ${operation} on the ${resource} ${administered.name}\\.\\w+`),
      );
    });

    test("with no right at all, or none to create a missing topic, that is named", async () => {
      const pipeline = new TestPipeline(cluster.sasl);
      await expectFailure(pipeline.replay(files, login()), new RegExp(`Describe on the topic ${pipeline.name}`));
      await allow(new TestPipeline(cluster.open, pipeline.name), `User:${cluster.username}`, rightsOf("any"));
      await expectFailure(pipeline.replay(files, login()), /Create on the topic .*"bicistream topics"/);
    });
  });
});
