import type { Standing } from "./race.ts";
import type { Workspace } from "./workspace.ts";

export interface Figure {
  what: string;
  value: number;
  unit: "" | "×" | " MB" | "%" | " s" | " ms";
  atMost?: number;
  atLeast?: number;
}

export interface Findings {
  standings?: Standing[];
  figures?: Figure[];
  /** Each names what was left out, and how to get it. */
  skipped?: string[];
  /** The output of a script that prints its own figures. */
  text?: string;
}

export interface Case {
  title: string;
  needsJava?: boolean;
  run(workspace: Workspace): Promise<Findings>;
}

export const timeRatio = (a: Standing, b: Standing): Figure => ({
  what: `Time: ${a.label} ÷ ${b.label}`,
  value: a.seconds / b.seconds,
  unit: "×",
});

export const peakMemory = ({ label, peakMb }: Standing): Figure => ({
  what: `Peak memory: ${label}`,
  value: peakMb,
  unit: " MB",
});
