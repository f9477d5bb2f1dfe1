/** A live source through Kafka ends with the files of an undisturbed run, whatever happens to broker and watcher. */
import { appendFileSync, cpSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { fence } from "../../kafka/transaction.ts";
import { someLines } from "../live/writing.ts";
import { cutCommits, flipBit } from "../support/broker/disk.ts";
import { type Cluster, startCluster } from "../support/broker/jvm.ts";
import { describeWithJvm } from "../support/broker/suite.ts";
import { cleanUp, scratchFolder, until } from "../support/cli.ts";
import { testLink } from "../support/client.ts";
import { embeddedResults, expectFailure, mendsOf, TestPipeline } from "../support/pipeline.ts";
import { differences, ScriptedFeed, undisturbedFeed } from "../support/scripted-feed.ts";

const POLLS = 30;
const LINES = someLines(300).slice(0, 300);

describeWithJvm("a live source", () => {
  let cluster: Cluster;
  let wanted: Record<"feed" | "trips", Record<string, string>>;
  const feeds: ScriptedFeed[] = [];

  beforeAll(async () => {
    const all = join(scratchFolder(), "all.json");
    writeFileSync(all, LINES.join(""));
    const [started, feed, trips] = await Promise.all([
      startCluster(),
      undisturbedFeed(POLLS, scratchFolder()),
      embeddedResults([all]),
    ]);
    [cluster, wanted] = [started, { feed, trips }];
  });

  afterAll(async () => {
    await cleanUp();
    await Promise.all([cluster?.stop(), ...feeds.map((feed) => feed.close())]);
  });

  /** A source that has given its first third. `giveThird` gives another. */
  async function thirds(kind: "feed" | "trips") {
    const pipeline = new TestPipeline(cluster.brokers);
    const [path, state] = [join(scratchFolder(), "trips.json"), scratchFolder()];
    const feed = await ScriptedFeed.start(POLLS / 3);
    feeds.push(feed);
    let given = 100;
    writeFileSync(path, LINES.slice(0, given).join(""));
    const source = kind === "feed" ? [feed.url, "--interval", 0.05] : [path];
    const count = () => [
      pipeline.process(),
      kind === "feed" ? pipeline.start("sink", "--out", pipeline.out) : pipeline.sink(),
    ];
    const holdsAll = async () => {
      const records = await pipeline.records("movements");
      const facts = records.filter(({ kind, bikes }) => bikes !== undefined || kind === "departure");
      return kind === "feed"
        ? new Set(facts.map(({ timeMs }) => timeMs)).size === feed.limit
        : facts.length >= new Set(LINES.slice(0, given)).size;
    };
    return {
      pipeline,
      state,
      count,
      watch: (folder = state) => pipeline.start("watch", source, "--partitions", 2, "--state", folder),
      published: () => until("all is published", holdsAll),
      async giveThird() {
        if (kind === "feed") return feed.give(POLLS / 3);
        appendFileSync(path, LINES.slice(given, given + 100).join(""));
        given += 100;
      },
      async expectAllRight() {
        await until("the files are right", () => differences(pipeline.files, wanted[kind]).length === 0).catch(
          () => {},
        );
        expect(differences(pipeline.files, wanted[kind])).toEqual([]);
      },
    };
  }

  test("loses nothing to an outage, a kill during the outage, and a lost tail", async () => {
    const [feed, trips] = [await thirds("feed"), await thirds("trips")];
    const both = [feed, trips];
    const first = both.map(({ watch }) => watch());
    await Promise.all(both.map(({ published }) => published()));
    await cluster.kill(0);
    for (const { pipeline } of both)
      cutCommits(cluster, `${pipeline.name}.movements`, 0, 3 * Number(pipeline === feed.pipeline) + 1);
    await Promise.all(both.map(({ giveThird }) => giveThird()));
    await first[0].stop("SIGKILL");
    const second = feed.watch();
    await Promise.all(both.map(({ giveThird }) => giveThird()));

    await cluster.startNode(0);
    const stages = both.flatMap(({ count }) => count());
    await Promise.all(both.map(({ expectAllRight }) => expectAllRight()));
    expect(mendsOf(second)).toContain("gap in movements/0");
    expect([await second.stop(), await first[1].stop()]).toEqual([0, 0]);
    await Promise.all(stages.map((stage) => stage.stop()));
  });

  describe.each(["feed", "trips"])("%s", (kind) => {
    test.concurrent("sends a damaged batch again", async () => {
      const { pipeline, watch, published, giveThird, count, expectAllRight } = await thirds(kind);
      const watcher = watch();
      await giveThird();
      await giveThird();
      await published();
      flipBit(cluster, `${pipeline.name}.movements`, 1);
      const stages = [watcher, ...count()];
      await expectAllRight();
      expect(mendsOf(watcher)).toEqual(["gap in movements/1"]);
      await Promise.all(stages.map((stage) => stage.stop()));
    });

    test.concurrent("sends an aborted transaction again, and does not say that the broker lost it", async () => {
      const { pipeline, watch, published, giveThird, count, expectAllRight } = await thirds(kind);
      const watcher = watch();
      await published();
      const link = testLink(cluster.brokers);
      await fence(link, `${pipeline.name}.replay`).finally(link.close);
      await giveThird();
      await giveThird();
      const stages = [watcher, ...count()];
      await expectAllRight();
      expect(mendsOf(watcher)).toEqual([]);
      await Promise.all(stages.map((stage) => stage.stop()));
    });

    test.concurrent("goes on after retention has deleted every movement", async () => {
      const { pipeline, watch, published, giveThird, count, expectAllRight } = await thirds(kind);
      const before = [watch()];
      await published();
      before.push(...count());
      await until("all is counted", () => pipeline.summary.read === 100 || pipeline.summary.stock_readings === 80);
      await Promise.all(before.map((stage) => stage.stop("SIGKILL")));
      const topic = `${pipeline.name}.movements`;
      await pipeline.admin(async (admin) => {
        const ends = await admin.fetchTopicOffsets(topic);
        await admin.deleteTopicRecords({
          topic,
          partitions: ends.map(({ partition }) => ({ partition, offset: "-1" })),
        });
      });
      // With a new backlog, nothing that was deleted can be sent again.
      const after = [watch(scratchFolder()), ...count(), pipeline.start("monitor", "--port", 0)];
      await giveThird();
      await giveThird();
      await expectAllRight();
      expect((await pipeline.status()).partitions).toHaveLength(2);
      expect(await Promise.all(after.map((stage) => stage.stop()))).toEqual([0, 0, 0, 0]);
      expect(after.map(({ said }) => said).join()).not.toMatch(/reset/);
    });

    test.concurrent("counts nothing twice when it is taken over, and comes back with an old copy of its backlog", async () => {
      const { watch, state, published, giveThird, count, expectAllRight } = await thirds(kind);
      const first = watch();
      await published();
      first.child.kill("SIGSTOP");
      const copy = scratchFolder();
      cpSync(state, copy, { recursive: true });
      first.child.kill("SIGCONT");
      const second = watch();
      await expectFailure(first, /Another watcher has taken over/);
      await giveThird();
      await published();
      expect(await second.stop()).toBe(0);
      const stages = [watch(copy), ...count()];
      await giveThird();
      await expectAllRight();
      await Promise.all(stages.map((stage) => stage.stop()));
    });
  });
});
