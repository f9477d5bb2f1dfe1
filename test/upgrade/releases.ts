/** The released commits, built from the git history. */
import { execFileSync } from "node:child_process";
import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { scratchFolder, start } from "../support/cli.ts";
import { TestPipeline } from "../support/pipeline.ts";

const ROOT = fileURLToPath(new URL("../..", import.meta.url));

class Release {
  #main = "";

  /** `format` is that of the pipelines which the release makes. */
  constructor(
    readonly commit: string,
    readonly format: number,
  ) {}

  build() {
    const cwd = scratchFolder();
    execFileSync("git", ["archive", "--output", join(cwd, "source.tar"), this.commit], { cwd: ROOT });
    execFileSync("tar", ["-xf", "source.tar"], { cwd });
    symlinkSync(join(ROOT, "node_modules"), join(cwd, "node_modules"), "junction");
    execFileSync(process.execPath, ["scripts/build.js"], { cwd });
    this.#main = join(cwd, "dist/cli/main.js");
  }

  start = (args, options = {}) => start(args, { ...options, main: this.#main });

  /** The same topics and the same result folder, with this release's commands. */
  at({ brokers, name, out }: TestPipeline): TestPipeline {
    const startWith = (env, command, ...args) =>
      this.start([command, "--brokers", brokers, "--name", name, ...args.flat()], { env });
    return Object.assign(new TestPipeline(brokers, name), { out, startWith });
  }
}

export const FIRST = new Release("ada36a5", 1);
export const SECOND = new Release("6901ca2", 2);
export const RELEASES = [FIRST, SECOND];
