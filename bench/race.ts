import { type Command, type Measurement, measure } from "./measure.ts";
import type { Workspace } from "./workspace.ts";

/** Each run gets its own folder and topics, so that it cannot use anything that another run left. */
export interface Lane {
  /** A folder that does not exist yet. */
  out: string;
  /** A name that no topic has yet. */
  name: string;
}

export interface Runner {
  label: string;
  command(lane: Lane): Command;
}

/** The median time and the highest peak of a runner's runs, and the lane of its last. */
export interface Standing extends Lane {
  label: string;
  seconds: number;
  fastestS: number;
  slowestS: number;
  peakMb: number;
  /** The CPU time of its last run. */
  cpuS: number;
}

/** Runners take turns, so that a machine which speeds up or slows down does so for all of them. */
export async function race<const Runners extends Runner[]>(
  workspace: Workspace,
  runners: Runners,
  { runs = workspace.runs, warmUps = 0 } = {},
): Promise<{ [Index in keyof Runners]: Standing }> {
  const results = runners.map((): (Measurement & Lane)[] => []);
  for (let run = -warmUps; run < runs; run++) {
    for (const [index, { label, command }] of runners.entries()) {
      const lane = workspace.newLane();
      const measurement = await measure(command(lane));
      console.error(`  ${label}: ${measurement.seconds.toFixed(2)} s${run < 0 ? " (warm-up)" : ""}`);
      if (run >= 0) results[index]!.push({ ...measurement, ...lane });
    }
  }
  return runners.map(({ label }, index) => standing(label, results[index]!)) as { [Index in keyof Runners]: Standing };
}

function standing(label: string, runs: (Measurement & Lane)[]): Standing {
  const times = runs.map((run) => run.seconds).sort((a, b) => a - b);
  const middle = (times.length - 1) / 2;
  return {
    ...runs.at(-1)!,
    label,
    seconds: (times[Math.floor(middle)]! + times[Math.ceil(middle)]!) / 2,
    fastestS: times[0]!,
    slowestS: times.at(-1)!,
    peakMb: Math.max(...runs.map((run) => run.peakMb)),
  };
}
