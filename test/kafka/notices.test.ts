import { afterAll, expect, test } from "vitest";
import { serving } from "../gbfs/opening.ts";
import { gistOf, receiving } from "../notices/receiving.ts";
import { brokers, describeWithBroker } from "../support/broker/suite.ts";
import { cleanUp, until } from "../support/cli.ts";
import { TestPipeline } from "../support/pipeline.ts";

afterAll(cleanUp);

describeWithBroker("notices through Kafka", () => {
  test("a monitor knows that notices fail, and a sink that is killed sends its notice again, and then the end", async () => {
    const [feed, receiver] = [await serving({ stations: [{ id: "a", bikes: 0 }] }), await receiving()];
    const pipeline = new TestPipeline(brokers);
    const sink = () => pipeline.sink("--notify", receiver.url, "--notify-after", 0, "--notify-on", "empty");
    receiver.status = 503;
    const stages = [pipeline.start("watch", feed.url, "--interval", 0.1, "--partitions", 2), pipeline.process()];
    const first = sink();
    await until("a notice is refused", () => receiver.posts.length > 0);
    const monitor = pipeline.start("monitor", "--port", 0);
    const warnings = async () => (await (await fetch(`${await monitor.url()}/healthz`)).json()).warnings?.join();
    await until("the monitor knows", async () => (await warnings()) === "Could not send a notice: HTTP 503.");
    await first.stop("SIGKILL");
    feed.update("a", { bikes: 9 });
    receiver.status = 200;
    stages.push(sink());
    const taken = () => receiver.posts.filter(({ status }) => status === 200);
    await until("both notices are in", () => taken().length === 2);
    expect(taken().map(gistOf)).toEqual([["a empty open"], ["a empty cleared"]]);
    expect(taken()[0].body).toBe(receiver.posts[0].body);
    await until("the monitor knows that too", async () => !(await warnings()));
    await monitor.stop();
    expect(await Promise.all(stages.map((stage) => stage.stop()))).toEqual([0, 0, 0]);
  });
});
