import { availableParallelism, cpus, release, totalmem, type } from "node:os";
import type { Figure, Findings } from "./findings.ts";
import type { Standing } from "./race.ts";

export function hardware(): string {
  const memory = `${Math.round(totalmem() / 2 ** 30)} GiB`;
  return `${cpus()[0]?.model}, ${availableParallelism()} cores, ${memory}; ${type()} ${release()}; Node.js ${process.version}`;
}

export function section(title: string, { standings = [], figures = [], skipped = [], text }: Findings): string {
  const parts = [
    `## ${title}`,
    table(["Process", "Median (s)", "Range (s)", "Peak memory (MB)"], standings.map(standingRow)),
    table(["Figure", "Measured", "Target", "Met"], figures.map(figureRow)),
    ...skipped.map((what) => `**Skipped:** ${what}`),
    text?.trim(),
  ];
  return `${parts.filter(Boolean).join("\n\n")}\n`;
}

const rounded = (value: number) => (value >= 100 || value === 0 ? value.toFixed(0) : value.toPrecision(3));

function standingRow({ label, seconds, fastestS, slowestS, peakMb }: Standing): string[] {
  return [label, rounded(seconds), `${rounded(fastestS)}–${rounded(slowestS)}`, peakMb.toFixed(0)];
}

function figureRow({ what, value, unit, atMost, atLeast }: Figure): string[] {
  const target = (text: string, met: boolean) => [text + unit, met ? "yes" : "**no**"];
  const row = [what, rounded(value) + unit];
  if (atMost !== undefined) return [...row, ...target(`at most ${atMost}`, value <= atMost)];
  if (atLeast !== undefined) return [...row, ...target(`at least ${atLeast}`, value >= atLeast)];
  return [...row, "", ""];
}

function table(header: string[], rows: string[][]): string {
  if (rows.length === 0) return "";
  return [header, header.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |`).join("\n");
}
