import { assertAgree } from "../agreement.ts";
import { type Case, type Figure, peakMemory, timeRatio } from "../findings.ts";
import { bicistream } from "../measure.ts";
import { type Lane, type Runner, race } from "../race.ts";
import { ours, oursThroughKafka } from "../runners.ts";
import { serve } from "../serving.ts";

export const restart: Case = {
  title: "Twelve months through Kafka, stage by stage, and restarts on them",
  needsJava: true,
  async run(workspace) {
    const [file, brokers] = [await workspace.trips("year"), await workspace.brokers()];
    // The JVM compiles the broker's code as it runs, which would slow the first stage that is timed.
    await race(workspace, [oursThroughKafka("warm-up", await workspace.trips("month"), brokers)], { runs: 4 });
    const lane = workspace.newLane();
    const { out } = lane;
    const stagesOf = (command: typeof bicistream, { name, out }: Lane, prefix = "") => {
      const stage = (label: string, ...options: string[]): Runner => ({
        label: prefix + label,
        command: () => command(label, ...options, "--brokers", brokers, "--name", name),
      });
      return [
        stage("replay", file),
        stage("process", "--until-done"),
        stage("sink", "--out", out, "--until-done"),
      ] as const;
    };
    const [embedded, ...stages] = await race(workspace, [ours("embedded", file), ...stagesOf(bicistream, lane)], {
      runs: 1,
    });
    assertAgree({ ...stages[2], out }, embedded);

    const figures: Figure[] = stages.map((standing) => ({ ...peakMemory(standing), atMost: 400 }));
    if (workspace.baseline) {
      const baseline: typeof bicistream = (...args) => [process.execPath, workspace.baseline!, ...args];
      const before = await race(workspace, [...stagesOf(baseline, workspace.newLane(), "the baseline's ")], {
        runs: 1,
      });
      figures.push(...stages.map((standing, i) => ({ ...timeRatio(standing, before[i]!), atMost: 1.2 })));
    }
    const hasStations = (view: string) => JSON.parse(view).stations.length > 0;
    const hasCaughtUp = (metrics: string) => metrics.includes("bicistream_stream_time_seconds");
    const stage = (...args: string[]) => bicistream(...args, "--brokers", brokers, "--name", lane.name);
    const monitor = stage("monitor", "--state", `${out}-monitor`);
    for (const [what, command, path, isReady, atMost] of [
      ["First start of monitor, until it serves the map", monitor, "/api/view", hasStations, undefined],
      ["Restart of monitor, until it serves the map", monitor, "/api/view", hasStations, 2],
      ["Restart of sink, until it has caught up", stage("sink", "--out", out), "/metrics", hasCaughtUp, 2],
    ] as const) {
      const { seconds, stop } = await serve(command, path, isReady);
      await stop();
      figures.push({ what, value: seconds, unit: " s", atMost });
    }
    return { standings: stages, figures };
  },
};
