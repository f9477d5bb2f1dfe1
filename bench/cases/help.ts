import { type Case, timeRatio } from "../findings.ts";
import { bicistream } from "../measure.ts";
import { race } from "../race.ts";

export const help: Case = {
  title: "Start-up",
  async run(workspace) {
    const [us, node] = await race(
      workspace,
      [
        { label: "`--help`", command: () => bicistream("--help") },
        { label: "bare Node.js", command: () => [process.execPath, "-e", ""] },
      ],
      // Such short runs vary a lot and cost little, so we make many.
      { runs: workspace.runs * 5, warmUps: 1 },
    );
    return { standings: [us, node], figures: [{ ...timeRatio(us, node), atMost: 3 }] };
  },
};
