/** One month's faults and repairs. A repair that no fault explains may hide a bug, so it fails the run. */
import { appendFileSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

interface Cause {
  cause: "power cut" | "skipped marker";
  topic: string;
  partition: number;
  time: number;
}

export interface Mend {
  role: string;
  mend: string;
  topic: string;
  partition: number;
  time: number;
  msg: string;
}

/** What a skipped marker can lead to on its partition. A power cut can lead to these and to a lost tail. */
const AFTER_SKIPPED_MARKER = ["gap", "repeat", "broken span", "missing marker"];

export class Journal {
  readonly faults: string[] = [];
  readonly mends: Mend[] = [];
  readonly #causes: Cause[] = [];

  constructor(private readonly folder: string) {}

  noteFault(fault: string): void {
    this.faults.push(fault);
    this.#write(fault);
  }

  noteCause(cause: Cause["cause"], topic: string, partition: number, time = Date.now()): void {
    this.#causes.push({ cause, topic, partition, time });
    this.#write(`${cause} on ${topic}, partition ${partition}`, time);
  }

  noteMends(role: string, logs: Partial<Mend>[]): void {
    for (const line of logs) if (line.mend) this.mends.push({ ...line, role, time: new Date(line.time).getTime() });
  }

  /** Takes from the brokers' own logs the markers that they skipped on this pipeline's topics. Returns how many. */
  noteSkippedMarkers(brokersFolder: string, name: string): number {
    const before = this.#causes.length;
    for (const file of readdirSync(brokersFolder).filter((file) => file.endsWith(".log"))) {
      const lines = readFileSync(join(brokersFolder, file), "utf8").split("\n");
      for (const line of lines.filter((line) => line.includes("Couldn't find leader endpoint"))) {
        for (const [, topic, partition] of line.matchAll(new RegExp(`(${name}\\.[a-z]+)-(\\d+)`, "g")))
          this.noteCause("skipped marker", topic, Number(partition), Date.parse(line.split(" ")[0]));
      }
    }
    return this.#causes.length - before;
  }

  /** Returns the fault that explains a repair, or null. The fault must have hit the same partition, and earlier. */
  explain({ mend, topic, partition, time }: Mend): string | null {
    const earlier = this.#causes.filter((cause) => cause.time <= time).sort((a, b) => a.time - b.time);
    const here = earlier.findLast(
      (one) =>
        one.topic === topic &&
        one.partition === partition &&
        mend !== "damaged batch" &&
        (one.cause === "power cut" || AFTER_SKIPPED_MARKER.includes(mend)),
    );
    if (here) return here.cause;
    // A replay that lost the reply to a commit looks in the control topic to see whether to send that again.
    const control = earlier.findLast((one) => one.topic.endsWith(".control"));
    if (mend === "repeat" && topic.endsWith(".movements") && control) return `${control.cause} on control`;
    // A large span of panes takes several transactions, and its processor can be stopped between two.
    return mend === "broken span" && topic.endsWith(".panes") ? "interrupted processor" : null;
  }

  #write(what: string, time = Date.now()): void {
    appendFileSync(join(this.folder, "faults.log"), `${new Date(time).toISOString()} ${what}\n`);
  }
}
