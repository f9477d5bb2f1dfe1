import { assertAgree } from "../agreement.ts";
import type { Case } from "../findings.ts";
import { bicistream } from "../measure.ts";
import { type Runner, race } from "../race.ts";
import { oursThroughKafka } from "../runners.ts";

export const restart: Case = {
  title: "A sink's restart with a year of history",
  needsJava: true,
  async run(workspace) {
    const [file, brokers] = [await workspace.trips("year"), await workspace.brokers()];
    const [year] = await race(workspace, [oursThroughKafka("the year through Kafka", file, brokers)], { runs: 1 });
    const sink = (label: string, folder?: string): Runner => ({
      label,
      command: ({ out }) =>
        bicistream("sink", "--brokers", brokers, "--name", year.name, "--out", folder ?? out, "--until-done"),
    });
    const [again, anew] = await race(workspace, [
      sink("sink on its folder", year.out),
      sink("sink on an empty folder"),
    ]);
    assertAgree(anew, year);
    return { standings: [year, again, anew] };
  },
};
