import { spawn } from "node:child_process";
import { once } from "node:events";
import { text } from "node:stream/consumers";
import { fileURLToPath } from "node:url";
import type { Case } from "../findings.ts";

/** Runs a script of `bench/` that can also be run alone, and that prints its own figures. */
export function script(title: string, file: string, ...options: string[]): Case {
  return {
    title,
    async run() {
      const path = fileURLToPath(new URL(`../${file}`, import.meta.url));
      const child = spawn(process.execPath, ["--import", "tsx", path, ...options], {
        stdio: ["ignore", "pipe", "inherit"],
      });
      const [printed, [code]] = await Promise.all([text(child.stdout), once(child, "exit")]);
      if (code !== 0) throw new Error(`bench/${file} failed:\n${printed}`);
      return { text: printed };
    },
  };
}
