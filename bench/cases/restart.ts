import { assertAgree } from "../agreement.ts";
import { type Case, type Figure, peakMemory, timeRatio } from "../findings.ts";
import { bicistream } from "../measure.ts";
import { type Runner, race } from "../race.ts";
import { ours, oursThroughKafka } from "../runners.ts";
import { serve } from "../serving.ts";

export const restart: Case = {
  title: "Twelve months through Kafka, stage by stage, and restarts on them",
  needsJava: true,
  async run(workspace) {
    const [file, brokers] = [await workspace.trips("year"), await workspace.brokers()];
    // The JVM compiles the broker's code as it runs, which would slow the first stage that is timed.
    await race(workspace, [oursThroughKafka("warm-up", await workspace.trips("month"), brokers)], { runs: 4 });
    const { name, out } = workspace.newLane();
    const stage = (command: string, ...options: string[]) =>
      bicistream(command, ...options, "--brokers", brokers, "--name", name);
    const sink = (label: string): Runner => ({ label, command: () => stage("sink", "--out", out, "--until-done") });
    const [embedded, ...stages] = await race(
      workspace,
      [
        ours("embedded", file),
        { label: "replay", command: () => stage("replay", file) },
        { label: "process", command: () => stage("process", "--until-done") },
        sink("sink"),
      ],
      { runs: 1 },
    );
    assertAgree({ ...stages[2], out }, embedded);

    const figures: Figure[] = stages.map((standing) => ({ ...peakMemory(standing), atMost: 400 }));
    if (workspace.baseline) {
      const old = workspace.newLane();
      const oldStage = (label: string, ...options: string[]): Runner => ({
        label: `the baseline's ${label}`,
        command: () => [
          process.execPath,
          workspace.baseline!,
          label,
          ...options,
          "--brokers",
          brokers,
          "--name",
          old.name,
        ],
      });
      const oldStages = [
        oldStage("replay", file),
        oldStage("process", "--until-done"),
        oldStage("sink", "--out", old.out, "--until-done"),
      ];
      const before = await race(workspace, oldStages, { runs: 1 });
      figures.push(...stages.map((standing, i) => ({ ...timeRatio(standing, before[i]!), atMost: 1.2 })));
    }
    const hasStations = (view: string) => JSON.parse(view).stations.length > 0;
    const hasCaughtUp = (metrics: string) => metrics.includes("bicistream_stream_time_seconds");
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
