import { randomUUID } from "node:crypto";
import { readFileSync, rmSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { BicistreamError, codeOf } from "../../domain/errors.ts";

const TOUCH_EVERY_MS = 1000;
const SILENCE_MS = 5000;

/**
 * Lets one writer at a time hold a folder.
 *
 * The holder touches a lock file every second. Another writer takes over at once if the holder's process is gone.
 * Otherwise it takes over when the file stays untouched for a few seconds. That second rule is needed because a process
 * id means nothing in another container or machine, or once it has been reused. A holder that was only frozen notices
 * that it has lost the lock before it writes again.
 */
export class FolderLock {
  readonly #path: string;
  readonly #text = `${process.pid}\n${hostname()}\n${randomUUID()}\n`;
  #timer: NodeJS.Timeout | undefined;

  private constructor(private readonly folder: string) {
    this.#path = join(folder, ".bicistream.lock");
  }

  static async take(folder: string): Promise<FolderLock> {
    const lock = new FolderLock(folder);
    while (!lock.#create()) await lock.#removeIfAbandoned();
    lock.#timer = setInterval(() => lock.#touch(), TOUCH_EVERY_MS).unref();
    return lock;
  }

  /** Throws if another writer has taken over. */
  renew(): void {
    if (!this.#touch()) throw this.#locked("has been taken over by another bicistream, or removed");
  }

  /** If the lock is still ours, calls `tidy` and then removes the lock file. */
  release(tidy: () => void): void {
    clearInterval(this.#timer);
    if (this.#holder() !== this.#text) return;
    tidy();
    rmSync(this.#path, { force: true });
  }

  #create(): boolean {
    try {
      writeFileSync(this.#path, this.#text, { flag: "wx" });
      return true;
    } catch (error) {
      if (codeOf(error) === "EEXIST") return false;
      rmSync(this.#path, { force: true });
      throw error;
    }
  }

  async #removeIfAbandoned(): Promise<void> {
    const touchedMs = () => statSync(this.#path, { throwIfNoEntry: false })?.mtimeMs;
    const [holder, firstTouchedMs] = [this.#holder(), touchedMs()];
    const [pid, host] = holder?.split("\n") ?? [];
    for (let waitedMs = 0; waitedMs < SILENCE_MS && !(host === hostname() && isGone(Number(pid))); waitedMs += 100) {
      await sleep(100);
      if (this.#holder() !== holder) return;
      if (touchedMs() !== firstTouchedMs)
        throw this.#locked(`is in use by another bicistream (process ${Number(pid)})`);
    }
    if (this.#holder() === holder) rmSync(this.#path, { force: true });
  }

  #holder(): string | null {
    try {
      return readFileSync(this.#path, "utf8");
    } catch (error) {
      if (codeOf(error) === "ENOENT") return null;
      throw error;
    }
  }

  #touch(): boolean {
    try {
      if (this.#holder() !== this.#text) return false;
      utimesSync(this.#path, new Date(), new Date());
      return true;
    } catch {
      return false;
    }
  }

  #locked(what: string): BicistreamError {
    const message = `The folder ${this.folder} ${what}; stop that one, or use another --out.`;
    return new BicistreamError("FOLDER_LOCKED", message);
  }
}

function isGone(pid: number): boolean {
  try {
    process.kill(pid, 0);
    return false;
  } catch (error) {
    return codeOf(error) === "ESRCH";
  }
}
