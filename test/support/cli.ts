import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";

export const MAIN = fileURLToPath(new URL("../../dist/cli/main.js", import.meta.url));

const running = new Set<Command>();
const folders: string[] = [];

/** Kills what is still running and removes the scratch folders. For `afterEach` or `afterAll`. */
export async function cleanUp() {
  await Promise.all([...running].map((command) => command.stop("SIGKILL")));
  for (const folder of folders.splice(0)) rmSync(folder, { recursive: true, force: true });
}

export function scratchFolder() {
  folders.push(mkdtempSync(join(tmpdir(), "bicistream-test-")));
  return folders.at(-1)!;
}

/** Polls until the check gives something truthy, and returns that. A check that throws has not passed yet. */
export async function until<T>(what: string, check: () => T | Promise<T>, timeoutMs = 120_000) {
  let failure: unknown;
  for (const deadline = Date.now() + timeoutMs; Date.now() < deadline; await sleep(50)) {
    try {
      const value = await check();
      if (value) return value;
    } catch (error) {
      failure = error;
    }
  }
  throw new Error(`Timed out waiting until ${what}`, { cause: failure });
}

/** The built command, as a real process. */
export class Command {
  stdout = "";
  stderr = "";
  readonly child;
  /** Its exit code, or the signal that killed it. */
  readonly exited: Promise<number | string>;

  constructor(
    args: (string | number)[],
    {
      env = {},
      input = undefined as string | Buffer | undefined,
      cwd = undefined as string | undefined,
      main = MAIN,
    } = {},
  ) {
    // With extra certificates, Node.js takes a tenth of a second longer to start, and no test needs the machine's.
    const inherited = Object.entries(process.env).filter(([name]) => !/^(BICISTREAM_|NODE_EXTRA_CA_CERTS)/.test(name));
    this.child = spawn(process.execPath, [main, ...args.map(String)], {
      cwd,
      // A monitor keeps its store in the user's cache folder.
      env: {
        ...Object.fromEntries(inherited),
        ...(args[0] === "monitor" && { XDG_CACHE_HOME: scratchFolder() }),
        ...env,
      },
    });
    this.child.stdin.on("error", () => {}).end(input);
    this.child.stdout.setEncoding("utf8").on("data", (text) => (this.stdout += text));
    this.child.stderr.setEncoding("utf8").on("data", (text) => (this.stderr += text));
    running.add(this);
    this.exited = once(this.child, "close").then(([code, signal]) => {
      running.delete(this);
      return code ?? signal;
    });
  }

  get alive() {
    return running.has(this);
  }

  /** pino's lines so far. */
  get logs() {
    return this.stderr
      .split("\n")
      .slice(0, -1)
      .filter((line) => line.startsWith("{"))
      .map((line) => JSON.parse(line));
  }

  /** Their sentences, one on each line. */
  get said() {
    return this.logs.map(({ msg }) => msg).join("\n");
  }

  /** The address of its dashboard or health routes, once it has one. */
  async url(): Promise<string> {
    const logged = () => this.logs.find((line) => line.url)?.url;
    await until("a URL is logged", () => logged() || !this.alive);
    return logged() ?? Promise.reject(new Error(`It ended with no URL:\n${this.stderr}`));
  }

  stop(signal: NodeJS.Signals = "SIGTERM") {
    this.child.kill(signal);
    return this.exited;
  }

  /** Resolves when it has exited with 0, and else fails with what it said. */
  async succeeds() {
    const code = await this.exited;
    if (code !== 0)
      throw new Error(`bicistream ${this.child.spawnargs.slice(2).join(" ")} ended with ${code}:\n${this.stderr}`);
    return this;
  }
}

export const start = (...args: ConstructorParameters<typeof Command>) => new Command(...args);

/** Runs it to its end, whatever its exit code. */
export async function bicistream(...args: ConstructorParameters<typeof Command>) {
  const command = new Command(...args);
  const code = await command.exited;
  return { code, stdout: command.stdout, stderr: command.stderr, logs: command.logs, said: command.said };
}
