import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { appendFileSync } from "node:fs";
import { classPath, quickStart } from "../java/toolchain.ts";

const logTailChars = 8000;

/** One Kafka process, which can die and come back on the same data. Its log lies beside its properties. */
export class JvmNode {
  #process: ChildProcess | undefined;

  constructor(
    private readonly propertiesFile: string,
    private readonly formatOptions: string[],
    private readonly jvmOptions = [...quickStart, "-Xmx512m"],
  ) {}

  async start(): Promise<void> {
    const main = ["-cp", await classPath(), "TetheredBroker", this.propertiesFile, ...this.formatOptions];
    if (this.#process) throw new Error("That node is already running");
    const child = spawn("java", [...this.jvmOptions, ...main]);
    this.#process = child;
    let log = "";
    child.stderr.on("data", (chunk) => {
      appendFileSync(this.propertiesFile.replace(/properties$/, "log"), chunk);
      log = (log + chunk).slice(-logTailChars);
    });
    await new Promise<void>((resolve, reject) => {
      child.stdout.on("data", (chunk) => String(chunk).includes("serving") && resolve());
      child.once("error", reject).once("close", () => {
        this.#process = undefined;
        reject(new Error(`Kafka ended before it served:\n${log}`));
      });
    });
  }

  signal(signal: "SIGSTOP" | "SIGCONT"): void {
    this.#process?.kill(signal);
  }

  async end(signal: "SIGKILL" | "SIGTERM"): Promise<void> {
    if (!this.#process) return;
    const closed = once(this.#process, "close");
    this.#process.kill(signal);
    await closed;
  }
}
